foreach(library proxmesh proxmesh_linear proxmesh_mpi proxmesh_zmq)
  if(TARGET ${library})
    # abidiff reads the types from the debug information.
    target_compile_options(${library} PRIVATE -g)
    list(APPEND libraries $<TARGET_FILE:${library}>)
  endif()
endforeach()

list(JOIN libraries : libraries)
proxmesh_add_pytest(abi FILES test_abi.py LABELS packaging
  ENVIRONMENT PROXMESH_LIBRARIES=${libraries})
