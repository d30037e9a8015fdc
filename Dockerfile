# Untested: this image has never been built. docs/deploying.md says what has been tried.
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN ln -s /app/dist/server/cli.js /usr/local/bin/kgsql && install -d -o node -g node /data
USER node
# The embedded store is ./kgsql-data, unless NEO4J_URI is set.
WORKDIR /data
VOLUME /data
# On this address the service starts only with KGSQL_TOKEN, KGSQL_READ_ONLY or KGSQL_ALLOW_ANONYMOUS_WRITES.
ENV NODE_ENV=production KGSQL_HOST=0.0.0.0 KGSQL_PORT=4000
EXPOSE 4000
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.KGSQL_PORT}/health`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["kgsql"]
CMD ["serve"]
