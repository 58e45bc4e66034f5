menagerie_component(beast menagerie_loops menagerie_support)
target_include_directories(menagerie_beast PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

add_subdirectory(api)
