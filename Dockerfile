# Any image with Node 20.19 or later, npm and a shell will do.
ARG BASE=node:26-slim

FROM ${BASE} AS build
WORKDIR /opt/pgsleuth
COPY package.json package-lock.json ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm ci --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${BASE}
COPY --from=build /opt/pgsleuth/node_modules /opt/pgsleuth/node_modules
COPY --from=build /opt/pgsleuth/dist /opt/pgsleuth/dist
COPY package.json LICENSE /opt/pgsleuth/
RUN ln -s /opt/pgsleuth/dist/cli/main.js /usr/local/bin/pgsleuth && install -d -o 1000 -g 1000 /data /pgsleuth

# A number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /data
ENV NODE_ENV=production PGSLEUTH_LISTEN=0.0.0.0:6543 PGSLEUTH_DASHBOARD=0.0.0.0:7654
EXPOSE 6543 7654
HEALTHCHECK --interval=5s --timeout=3s --start-period=10s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PGSLEUTH_DASHBOARD.split(':').pop()}/healthz`).then((r) => process.exit(r.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["pgsleuth"]
CMD ["serve"]
