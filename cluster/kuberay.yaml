# A RayCluster for the KubeRay operator, with autoscaling and a volume for the results.
# Build IMAGE from cluster/Dockerfile and fill it in; see docs/cluster.md.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: distmoea-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 50Gi}
---
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: distmoea
spec:
  enableInTreeAutoscaling: true
  headGroupSpec:
    rayStartParams: {num-cpus: "0", disable-usage-stats: "true"}
    template:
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
      rayStartParams: {}
      template:
        spec:
          containers:
            - name: ray-worker
              image: IMAGE
              env: *token
              resources:
                limits: {cpu: "16", memory: 16Gi}
