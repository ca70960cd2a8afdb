# Any Debian 12 image with Node and npm will do.
ARG BASE_IMAGE=node:24-bookworm-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /source
# .dockerignore lets only the sources through.
COPY . .
RUN npm run build
# The bundle needs only the packages with native code or WebAssembly, in the versions that bun.lock pins.
RUN mkdir /package \
 && cp -r package.json bun.lock bunfig.toml LICENSE bin dist migrations tools /package \
 && cd /package \
 && /source/node_modules/.bin/bun install --frozen-lockfile --ignore-scripts --production --filter ./ \
 && rm -rf bun.lock tools node_modules/@oven/*-musl* node_modules/@img/*musl*

FROM ${BASE_IMAGE}
# ffmpeg makes the previews of videos, libde265 decodes HEIC, and the fonts stand in for those that a PDF or SVG lacks.
RUN apt-get update \
 && apt-get install -y --no-install-recommends ca-certificates ffmpeg fonts-dejavu-core libde265-0 tini \
 && rm -rf /var/lib/apt/lists/* /usr/local/lib/node_modules /opt/yarn* \
 && rm -f /usr/local/bin/npm /usr/local/bin/npx /usr/local/bin/corepack /usr/local/bin/yarn* \
 && useradd --uid 10001 --user-group --home-dir /tmp --no-create-home --shell /usr/sbin/nologin stowage \
 && install -d -o stowage -g stowage /data \
 && ln -s /opt/stowage/bin/stowage.js /usr/local/bin/stowage
COPY --from=build /package /opt/stowage
COPY deploy/healthcheck.js /opt/stowage/healthcheck.js

ENV HOST=0.0.0.0 LOCAL_STORAGE_PATH=/data NODE_ENV=production
USER 10001:10001
WORKDIR /opt/stowage
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["node", "/opt/stowage/healthcheck.js"]
# tini passes SIGTERM on, and reaps the children of a decoder that was killed.
ENTRYPOINT ["tini", "--", "stowage"]
CMD ["serve"]
