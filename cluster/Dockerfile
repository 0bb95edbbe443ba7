# From the top of this clone: docker build -f cluster/Dockerfile -t IMAGE .
FROM python:3.12-slim
# KubeRay's health probes use wget.
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends wget
COPY pyproject.toml README.md /src/
COPY distmoea /src/distmoea
RUN pip install --no-cache-dir /src
ENV HOME=/data
WORKDIR /data
