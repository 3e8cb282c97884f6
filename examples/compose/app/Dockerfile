ARG BASE=node:26-slim

FROM ${BASE}
WORKDIR /app
COPY package.json ./
RUN npm install --no-audit --no-fund
COPY server.js ./
USER 1000:1000
ENV HOST=0.0.0.0
CMD ["node", "server.js"]
