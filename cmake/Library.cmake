# The one library that other projects see: Menagerie::menagerie holds the components behind the public headers.

# Appends `target` to the list `components` if it is one, and then all that it uses.
function(menagerie_collect_components target)
    if(NOT target MATCHES "^menagerie_" OR target IN_LIST components)
        return()
    endif()
    list(APPEND components ${target})
    get_target_property(used ${target} LINK_LIBRARIES)
    foreach(library IN LISTS used)
        menagerie_collect_components(${library})
    endforeach()
    set(components ${components} PARENT_SCOPE)
endfunction()

set(components "")
foreach(target menagerie_embedding menagerie_beast_api menagerie_myst)
    menagerie_collect_components(${target})
endforeach()
list(TRANSFORM components REPLACE ".+" "$<TARGET_OBJECTS:\\0>")

add_library(menagerie_whole STATIC ${components})
add_library(Menagerie::menagerie ALIAS menagerie_whole)
set_target_properties(menagerie_whole PROPERTIES OUTPUT_NAME menagerie EXPORT_NAME menagerie LINKER_LANGUAGE CXX)
target_include_directories(menagerie_whole INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                     $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

find_package(Threads REQUIRED)
target_link_libraries(menagerie_whole PRIVATE fmt::fmt Threads::Threads $<BUILD_INTERFACE:${FFI_LIBRARY}>)
# A host written in C is linked as C, so the C++ library has to be named.
set(systemLibraries ffi ${CMAKE_DL_LIBS} ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER systemLibraries INCLUDE REGEX "^(ffi|dl|m|stdc\\+\\+|c\\+\\+)$")
foreach(library IN LISTS systemLibraries)
    target_link_libraries(menagerie_whole PRIVATE $<INSTALL_INTERFACE:${library}>)
endforeach()
target_link_libraries(menagerie_whole PRIVATE $<BUILD_INTERFACE:${CMAKE_DL_LIBS}>)
if(MENAGERIE_JIT)
    find_package(asmjit CONFIG REQUIRED)
    target_link_libraries(menagerie_whole PRIVATE asmjit::asmjit)
    list(PREPEND systemLibraries asmjit)
endif()
