# The volume for the results of kuberay.yaml. It has a file of its own, so that it outlives
# `kubectl delete -f cluster/kuberay.yaml`.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: distmoea-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 50Gi}
