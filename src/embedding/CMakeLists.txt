menagerie_component(embedding menagerie_bridge menagerie_yazoo_runtime)
target_include_directories(menagerie_embedding PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
