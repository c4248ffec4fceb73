proxmesh_add_gtest(readers_test
  SOURCES arrays_test.cc csv_test.cc graph_file_test.cc input_test.cc
          libsvm_test.cc text_test.cc warnings_test.cc
  LIBRARIES proxmesh::linear LABELS readers)
set_target_properties(readers_test PROPERTIES UNITY_BUILD ON)

# A program of its own, so that no other test leaves memory under its cap.
proxmesh_add_gtest(reader_limits_test
  SOURCES limits_test.cc ${PROJECT_SOURCE_DIR}/plugins/files/base/bulk_vector.cc
  LIBRARIES proxmesh::linear LABELS readers)
if(PROXMESH_SANITIZE)
  target_compile_definitions(reader_limits_test PRIVATE PROXMESH_SANITIZED)
endif()
