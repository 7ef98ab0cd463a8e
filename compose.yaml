services:
  dashboard:
    build:
      context: .
      args:
        FETCH: ${FETCH:-}
    ports:
      - "127.0.0.1:8050:8050"
    environment:
      WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
      TOKYO_HAZARD_URL_PREFIX: ${TOKYO_HAZARD_URL_PREFIX:-/}
      TOKYO_HAZARD_TRUSTED_PROXY: ${TOKYO_HAZARD_TRUSTED_PROXY:-}
      TOKYO_HAZARD_TILES: ${TOKYO_HAZARD_TILES:-}
      TOKYO_HAZARD_TILE_URL: ${TOKYO_HAZARD_TILE_URL:-}
      TOKYO_HAZARD_TILE_CREDIT: ${TOKYO_HAZARD_TILE_CREDIT:-}
      # 1 downloads the missing official data while the server runs.
      TOKYO_HAZARD_FETCH: ${TOKYO_HAZARD_FETCH:-}
      # 1 lets every visitor press "Get the official data"; the contact is whom to ask otherwise.
      TOKYO_HAZARD_ALLOW_FETCH: ${TOKYO_HAZARD_ALLOW_FETCH:-}
      TOKYO_HAZARD_CONTACT: ${TOKYO_HAZARD_CONTACT:-}
      TOKYO_HAZARD_MIRROR: ${TOKYO_HAZARD_MIRROR:-}
    volumes:
      - data:/data
      - cache:/cache
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    restart: unless-stopped

volumes:
  data:
  cache:
