# Two replicas behind nginx, sharing Redis. The service is then at http://127.0.0.1:3000.
x-replica: &replica
  build: .
  restart: unless-stopped
  read_only: true
  # Longer than the 25 s for which a replica waits for its requests in flight.
  stop_grace_period: 30s
  depends_on: [redis]
  environment:
    REDIS_URL: redis://redis:6379
    # nginx is one. Count any proxy that stands in front of it too.
    TRUSTED_PROXIES: ${TRUSTED_PROXIES:-1}
    API_KEYS: ${API_KEYS:-}
    RATE_LIMIT: ${RATE_LIMIT:-}
    CORS_ORIGINS: ${CORS_ORIGINS:-}

services:
  replica-1: *replica
  replica-2: *replica

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # A cache: nothing is saved, and the least used entries make room.
    command: [redis-server, --save, "", --maxmemory, 512mb, --maxmemory-policy, allkeys-lru]

  nginx:
    image: nginx:stable-alpine
    restart: unless-stopped
    ports: ["127.0.0.1:3000:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    # nginx looks the replicas up when it starts, so it restarts with them.
    depends_on:
      replica-1: { condition: service_healthy, restart: true }
      replica-2: { condition: service_healthy, restart: true }
