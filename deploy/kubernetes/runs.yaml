apiVersion: apps/v1
kind: Deployment
metadata:
  name: shock-runs
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: shock, app.kubernetes.io/component: runs}
  template:
    metadata:
      labels: {app.kubernetes.io/name: shock, app.kubernetes.io/component: runs}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      volumes:
        - {name: tmp, emptyDir: {}}
        - {name: keys, secret: {secretName: shock-keys, optional: true}}
      containers:
        - name: runs
          image: shockplatform
          command: [runs]
          envFrom:
            - configMapRef: {name: shock, optional: true}
          env:
            - {name: SHOCK_DATABASE, valueFrom: {secretKeyRef: {name: shock, key: database}}}
            - {name: SHOCK_BROKER, valueFrom: {secretKeyRef: {name: shock, key: broker}}}
            - {name: SHOCK_SERVICE_TOKEN, valueFrom: {secretKeyRef: {name: shock, key: service-token}}}
            - {name: SHOCK_WEBHOOK_KEYS, valueFrom: {secretKeyRef: {name: shock, key: webhook-keys, optional: true}}}
          ports:
            - {name: http, containerPort: 8080}
            - {name: grpc, containerPort: 8081}
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, failureThreshold: 90}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 10}
          readinessProbe: {httpGet: {path: /readyz, port: http}, timeoutSeconds: 10}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 6Gi}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: keys, mountPath: /run/keys, readOnly: true}
---
apiVersion: v1
kind: Service
metadata:
  name: shock-runs
spec:
  selector: {app.kubernetes.io/name: shock, app.kubernetes.io/component: runs}
  ports:
    - {name: http, port: 8080, targetPort: http}
    - {name: grpc, port: 8081, targetPort: grpc, appProtocol: kubernetes.io/h2c}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: shock-runs
spec:
  minAvailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: shock, app.kubernetes.io/component: runs}
