# Only Highway's headers are used; kernels.cpp says why.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
menagerie_component(evolve_lanes menagerie_outline)
target_include_directories(menagerie_evolve_lanes SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
set_source_files_properties(kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Highway's assertions, which an unoptimised or sanitized build turns on, would need its library.
set_source_files_properties(kernels.cpp PROPERTIES COMPILE_DEFINITIONS HWY_IS_DEBUG_BUILD=0)
