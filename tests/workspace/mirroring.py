"""A loopback mirror of the official data, and made-up files for it to serve."""

import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from hazard_core.base.paths import BUILT_IN_DATA
from tests.jshis_files import FILES
from tests.workspace.jshis_files import ground_text, map_text, zipped

SURVEY = (BUILT_IN_DATA / "examples/survey.csv").read_bytes()
MESHES = (5238, 5239, 5240, 5338, 5339, 5340, 5438, 5439, 5440, 5538, 5539, 5540)


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.path in self.server.gates:
            self.server.gates[self.path].wait(120)
        answers = self.server.answers.get(self.path, [404])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if answer == "stall":
            time.sleep(0.6)
        elif answer == "break off":
            self.reply(200, SURVEY[:50], len(SURVEY))
        elif isinstance(answer, tuple):
            self.reply(answer[0], b"", 0, retry_after=answer[1])
        elif isinstance(answer, int):
            self.reply(answer, b"", 0)
        else:
            self.reply(200, answer, len(answer))

    def reply(self, status, body, length, retry_after=None):
        self.send_response(status)
        if retry_after:
            self.send_header("Retry-After", retry_after)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving_mirror():
    """`answers` are given in turn, the last for ever. A path in `gates` waits for its event."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.answers, server.requests, server.gates = {}, [], {}
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            for gate in server.gates.values():
                gate.set()
            server.shutdown()


def jma_year(year):
    event = f"A{year}0301120000   10  3540   10 13945   10 30     50J".ljust(94) + "1K"
    return zipped({f"i{year}.dat": f"{event}\n{'3500000 01120010  3'.ljust(96)}\n"})


def stations(count):
    rows = (f"{3500000 + n}\tPlace {n}\t3541\t13945\t191901010000\t\n" for n in range(count))
    return zipped({"code_p.dat": "".join(rows)})


def jma_answers():
    years = {f"/jma/i{year}.zip": [jma_year(year)] for year in range(1919, 2022)}
    return years | {"/jma/code_p.zip": [stations(10)]}


def national_answers():
    model = {f"PRM/P-Y2024-PRM-{key}.csv": text for key, text in FILES.items()}
    answers = {"/national/P-Y2024-PRM.zip": [zipped(model)]}
    for mesh in MESHES:
        code = f"{mesh}461132"
        for stem, text in (
            (f"Z-V4-JAPAN-AMP-VS400_M250-{mesh}", ground_text(code=code)),
            (f"P-Y2024-MAP-AVR-TTL_MTTL-{mesh}", map_text(code=code)),
        ):
            answers[f"/national/{stem}.zip"] = [zipped({f"{stem}/{stem}.csv": text})]
    return answers
