# CI does not build this image. From the project's root: docker build -f deploy/Dockerfile -t gatehouse .
FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN chmod +x /app/dist/bin/gatehouse.js \
  && ln -s /app/dist/bin/gatehouse.js /usr/local/bin/gatehouse \
  && install -d -o node -g node -m 700 /data
USER node
WORKDIR /data
ENV NODE_ENV=production DATA_DIR=/data
VOLUME /data
EXPOSE 3080
HEALTHCHECK --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.HTTP_PORT || 3080}/healthz`).then((r) => process.exit(r.ok ? 0 : 1))"]
CMD ["gatehouse", "start"]
