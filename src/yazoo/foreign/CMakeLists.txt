find_path(FFI_INCLUDE_DIR ffi.h REQUIRED)
# The archive comes first, since each shared library adds to the time that the program takes to start.
find_library(FFI_LIBRARY NAMES libffi_pic.a ffi REQUIRED)

menagerie_component(yazoo_foreign menagerie_yazoo_builtins)
target_include_directories(menagerie_yazoo_foreign PRIVATE ${PROJECT_SOURCE_DIR}/include ${FFI_INCLUDE_DIR})
target_link_libraries(menagerie_yazoo_foreign PRIVATE ${FFI_LIBRARY} ${CMAKE_DL_LIBS})
