# The benchmark solves the whole corpus, and the Ceres tests its C++ families.
proxmesh_add_pytest(corpus FILES . LABELS python
  ENVIRONMENT ${PROXMESH_BINDING_ENVIRONMENT} OPENBLAS_NUM_THREADS=1
              PYTHONPATH=${PROJECT_SOURCE_DIR}/bindings/python)
