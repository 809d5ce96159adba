services:
  plantledger:
    build: .
    init: true
    restart: unless-stopped
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      - store:/data
    environment:
      # Without a write token the service is read-only. See docs/access.md.
      - PLANTLEDGER_WRITE_TOKENS
      - PLANTLEDGER_READ_TOKENS
      - PLANTLEDGER_ALLOWED_HOSTS
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/health')
      interval: 30s
      timeout: 5s
      start_period: 5m

volumes:
  store:
