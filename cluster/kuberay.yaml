# A RayCluster for the KubeRay operator, with autoscaling. Apply kuberay-results.yaml first.
# Build IMAGE from cluster/Dockerfile and fill it in; see `distmoea help cluster`.
# The operator raises the limit of open files, and gives each pod a /dev/shm in memory.
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: distmoea
spec:
  enableInTreeAutoscaling: true
  headGroupSpec:
    rayStartParams:
      num-cpus: "0"
      memory: "1073741824"   # 1 GiB; no run comes here, and the driver needs the rest
      object-store-memory: "2147483648"   # 2 GiB
      disable-usage-stats: "true"
    template:
      metadata:
        annotations: {cluster-autoscaler.kubernetes.io/safe-to-evict: "false"}
      spec:
        containers:
          - name: ray-head
            image: IMAGE
            env: &token
              - {name: RAY_AUTH_MODE, value: token}
              - name: RAY_AUTH_TOKEN
                valueFrom:
                  secretKeyRef: {name: distmoea-token, key: token}
            resources:
              limits: {cpu: "2", memory: 8Gi}
            volumeMounts:
              - {name: results, mountPath: /data/results}
        volumes:
          - name: results
            persistentVolumeClaim: {claimName: distmoea-results}
  autoscalerOptions:
    env: *token
  workerGroupSpecs:
    - groupName: workers
      replicas: 0
      minReplicas: 0
      maxReplicas: 8
      # Without `memory`, node and autoscaler would promise runs the pod's whole limit, which also
      # has to hold the object store and Ray itself. Change these three together.
      rayStartParams:
        memory: "27917287424"   # 26 GiB
        object-store-memory: "4294967296"   # 4 GiB
      template:
        spec:
          containers:
            - name: ray-worker
              image: IMAGE
              env: *token
              resources:
                limits: {cpu: "16", memory: 32Gi}
