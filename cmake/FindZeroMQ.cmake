# Finds libzmq as ZeroMQ::ZeroMQ. Debian ships no CMake files for it.

find_path(ZeroMQ_INCLUDE_DIR zmq.h)
find_library(ZeroMQ_LIBRARY zmq)
mark_as_advanced(ZeroMQ_INCLUDE_DIR ZeroMQ_LIBRARY)
if(ZeroMQ_INCLUDE_DIR)
  file(STRINGS ${ZeroMQ_INCLUDE_DIR}/zmq.h ZeroMQ_VERSION
       REGEX "^#define ZMQ_VERSION_(MAJOR|MINOR|PATCH) ")
  list(TRANSFORM ZeroMQ_VERSION REPLACE "[^0-9]" "")
  list(JOIN ZeroMQ_VERSION . ZeroMQ_VERSION)
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(ZeroMQ
  REQUIRED_VARS ZeroMQ_LIBRARY ZeroMQ_INCLUDE_DIR VERSION_VAR ZeroMQ_VERSION)
if(ZeroMQ_FOUND AND NOT TARGET ZeroMQ::ZeroMQ)
  add_library(ZeroMQ::ZeroMQ UNKNOWN IMPORTED)
  set_target_properties(ZeroMQ::ZeroMQ PROPERTIES
    IMPORTED_LOCATION ${ZeroMQ_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${ZeroMQ_INCLUDE_DIR})
endif()
