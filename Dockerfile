FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 \
    OPENBLAS_NUM_THREADS=1 \
    TOKYO_HAZARD_DATA=/data \
    TOKYO_HAZARD_CACHE=/cache \
    TOKYO_HAZARD_PORT=8050 \
    WEB_CONCURRENCY=2

# Maps that are drawn on the server, for slides and PNG files, need it for Japanese names.
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends fonts-ipaexfont-gothic \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /app
COPY pyproject.toml constraints.txt README.md app.py gunicorn.conf.py ./
COPY hazard_core hazard_core
COPY pages pages
COPY assets assets
COPY data data
RUN pip install --no-cache-dir --constraint constraints.txt .

RUN useradd --uid 10001 --no-create-home hazard && install -d -o hazard /data /cache
USER 10001

# `--build-arg FETCH=tokyo` (or national, jma or all) puts the official data into the image.
# J-SHIS's files may not be passed on, so keep an image with national or all to yourself.
ARG FETCH=""
RUN if [ -n "$FETCH" ]; then tokyo-hazard fetch "$FETCH"; fi

VOLUME ["/data", "/cache"]
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import os, urllib.request as r; r.build_opener(r.ProxyHandler({})).open(f\"http://127.0.0.1:{os.environ['TOKYO_HAZARD_PORT']}/healthz\", timeout=4)"]
CMD ["gunicorn", "app:server"]
