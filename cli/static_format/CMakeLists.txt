# Loading the shared C++ library takes longer than all the rest of starting up, so the program carries its own.
# Debian has fmt only as a shared library, which would load it all the same; so fmt is compiled in as well.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND fmt_VERSION_MAJOR EQUAL 9 AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    add_library(menagerie_static_format OBJECT format.cpp)
    target_link_libraries(menagerie_static_format PRIVATE fmt::fmt)
    target_link_libraries(menagerie PRIVATE menagerie_static_format)
    target_link_options(menagerie PRIVATE -static-libstdc++ LINKER:--as-needed)
endif()
