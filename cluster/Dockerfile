# From the folder that holds cluster/:
#     docker build -f cluster/Dockerfile -t IMAGE \
#         --build-arg PYTHON="$(sed -n 's/^python==//p' cluster/versions.txt)" .
ARG PYTHON=3
FROM python:${PYTHON}-slim
COPY cluster/versions.txt /src/
RUN grep -qx "python==$PYTHON_VERSION" /src/versions.txt || { \
    echo "Python $PYTHON_VERSION is not that of cluster/versions.txt; pass --build-arg PYTHON" >&2; \
    exit 1; }
# KubeRay's health probes use wget.
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends wget
# The wheel that `distmoea init --cluster` leaves, or else the clone.
COPY . /src
RUN pip install --no-cache-dir --constraint /src/versions.txt \
    "$(find /src/cluster -name 'distmoea-*.whl' | sort -V | tail -1 | grep . || echo /src)"
ENV HOME=/data
WORKDIR /data
