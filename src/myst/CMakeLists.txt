menagerie_component(myst menagerie_loops menagerie_support)
target_include_directories(menagerie_myst PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
