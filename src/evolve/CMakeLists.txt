add_subdirectory(examples)
add_subdirectory(lanes)
add_subdirectory(search)

find_package(nlohmann_json REQUIRED)
menagerie_component(evolve menagerie_evolve_search)
target_link_libraries(menagerie_evolve PRIVATE nlohmann_json::nlohmann_json)
