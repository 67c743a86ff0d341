apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../worker
nameSuffix: -calibration
labels:
  - pairs: {app.kubernetes.io/component: calibration}
    includeSelectors: true
