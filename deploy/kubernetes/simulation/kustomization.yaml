apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../worker
nameSuffix: -simulation
labels:
  - pairs: {app.kubernetes.io/component: simulation}
    includeSelectors: true
patches:
  - target: {kind: HorizontalPodAutoscaler}
    patch: '[{"op": "replace", "path": "/spec/maxReplicas", "value": 100}]'
