! The constants of proxmesh.h.
module proxmesh_c_constants
  use, intrinsic :: iso_c_binding, only: c_int32_t
  implicit none
  private :: c_int32_t

  integer(c_int32_t), parameter :: PROXMESH_VERSION_MAJOR = 1
  integer(c_int32_t), parameter :: PROXMESH_VERSION_MINOR = 1
  integer(c_int32_t), parameter :: PROXMESH_VERSION_PATCH = 0
  integer(c_int32_t), parameter :: PROXMESH_OK = 0
  integer(c_int32_t), parameter :: PROXMESH_RUNNING = 1
  integer(c_int32_t), parameter :: PROXMESH_PRECISION_LIMIT = 2
  integer(c_int32_t), parameter :: PROXMESH_ITERATION_LIMIT = 3
  integer(c_int32_t), parameter :: PROXMESH_ROUND_LIMIT = 4
  integer(c_int32_t), parameter :: PROXMESH_TIME_LIMIT = 5
  integer(c_int32_t), parameter :: PROXMESH_STOPPED = 6
  integer(c_int32_t), parameter :: PROXMESH_STALLED = 7
  integer(c_int32_t), parameter :: PROXMESH_SEARCH_FAILED = 8
  integer(c_int32_t), parameter :: PROXMESH_PARTIAL = 9
  integer(c_int32_t), parameter :: PROXMESH_ERROR_ARGUMENT = -1
  integer(c_int32_t), parameter :: PROXMESH_ERROR_STATE = -2
  integer(c_int32_t), parameter :: PROXMESH_ERROR_UNAVAILABLE = -3
  integer(c_int32_t), parameter :: PROXMESH_ERROR_GRAPH = -4
  integer(c_int32_t), parameter :: PROXMESH_ERROR_METHOD = -5
  integer(c_int32_t), parameter :: PROXMESH_ERROR_CALLBACK = -6
  integer(c_int32_t), parameter :: PROXMESH_ERROR_NOT_FINITE = -7
  integer(c_int32_t), parameter :: PROXMESH_ERROR_DOMAIN = -8
  integer(c_int32_t), parameter :: PROXMESH_ERROR_GRADIENT = -9
  integer(c_int32_t), parameter :: PROXMESH_ERROR_MISMATCH = -10
  integer(c_int32_t), parameter :: PROXMESH_ERROR_TIMEOUT = -11
  integer(c_int32_t), parameter :: PROXMESH_ERROR_TRANSPORT = -12
  integer(c_int32_t), parameter :: PROXMESH_ERROR_ABORTED = -13
  integer(c_int32_t), parameter :: PROXMESH_ERROR_IO = -14
  integer(c_int32_t), parameter :: PROXMESH_ERROR_FORMAT = -15
  integer(c_int32_t), parameter :: PROXMESH_ERROR_CHECKPOINT = -16
  integer(c_int32_t), parameter :: PROXMESH_ERROR_TOO_LARGE = -17
  integer(c_int32_t), parameter :: PROXMESH_ERROR_MEMORY = -18
  integer(c_int32_t), parameter :: PROXMESH_ERROR_INTERNAL = -19
  integer(c_int32_t), parameter :: PROXMESH_CALLBACK_OK = 0
  integer(c_int32_t), parameter :: PROXMESH_CALLBACK_OUTSIDE_DOMAIN = 1
  integer(c_int32_t), parameter :: PROXMESH_CALLBACK_FATAL = 2
  integer(c_int32_t), parameter :: PROXMESH_CALLBACK_STOP = 3
  integer(c_int32_t), parameter :: PROXMESH_LOG_INFO = 0
  integer(c_int32_t), parameter :: PROXMESH_LOG_WARNING = 1
  integer(c_int32_t), parameter :: PROXMESH_ALL_AGENTS = -1
  integer(c_int32_t), parameter :: PROXMESH_ANY_AGENT = -1
  integer(c_int32_t), parameter :: PROXMESH_WITHOUT_VALUE = 0
  integer(c_int32_t), parameter :: PROXMESH_WITH_VALUE = 1
  integer(c_int32_t), parameter :: PROXMESH_SCATTER_DIAGONAL = 0
  integer(c_int32_t), parameter :: PROXMESH_SCATTER_BOUND = 1
  integer(c_int32_t), parameter :: PROXMESH_SCATTER_HESSIAN = 2
  integer(c_int32_t), parameter :: PROXMESH_UNDIRECTED = 0
  integer(c_int32_t), parameter :: PROXMESH_DIRECTED = 1
  integer(c_int32_t), parameter :: PROXMESH_SETUP_ROUND = -1
  integer(c_int32_t), parameter :: PROXMESH_NOTICE_SIZE = 1024
  integer(c_int32_t), parameter :: PROXMESH_EXCHANGE_OK = 0
  integer(c_int32_t), parameter :: PROXMESH_EXCHANGE_TIMEOUT = 1
  integer(c_int32_t), parameter :: PROXMESH_EXCHANGE_ABORTED = 2
  integer(c_int32_t), parameter :: PROXMESH_EXCHANGE_FAILED = 3
  integer(c_int32_t), parameter :: PROXMESH_TABLE_OPTIONS = 0
  integer(c_int32_t), parameter :: PROXMESH_TABLE_RESULTS = 1
  integer(c_int32_t), parameter :: PROXMESH_TABLE_GRAPH = 2
  integer(c_int32_t), parameter :: PROXMESH_TABLE_PEER_OPTIONS = 3
  integer(c_int32_t), parameter :: PROXMESH_TABLE_PEER_RESULTS = 4
end module
