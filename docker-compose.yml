services:
  plantledger: &plantledger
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

  # The same service, with its index in Virtuoso. See docs/remote-index.md.
  plantledger-on-virtuoso:
    <<: *plantledger
    profiles: [virtuoso]
    depends_on: [virtuoso]
    ports:
      - "127.0.0.1:8001:8000"
    volumes:
      - store-on-virtuoso:/data
    environment:
      - PLANTLEDGER_WRITE_TOKENS
      - PLANTLEDGER_READ_TOKENS
      - PLANTLEDGER_ALLOWED_HOSTS
      - PLANTLEDGER_INDEX=http://virtuoso:8890/sparql
      - PLANTLEDGER_INDEX_UPDATE=http://virtuoso:8890/sparql-auth
      - PLANTLEDGER_INDEX_GRAPHS=http://virtuoso:8890/sparql-graph-crud-auth
      - PLANTLEDGER_INDEX_USER=dba
      - PLANTLEDGER_INDEX_PASSWORD=${DBA_PASSWORD:-}

  virtuoso:
    image: openlink/virtuoso-opensource-7
    profiles: [virtuoso]
    restart: unless-stopped
    volumes:
      - virtuoso:/database
    environment:
      - DBA_PASSWORD
      - VIRT_SPARQL_ResultSetMaxRows=1000000

volumes:
  store:
  store-on-virtuoso:
  virtuoso:
