find_package(GTest REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

# Makes the program <name>_tests from the GoogleTest sources in tests/<name>/, and has CTest run it.
# The remaining arguments are the targets under test.
function(menagerie_unit_tests name)
    file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
    string(REPLACE "/" "_" target ${name}_tests)
    add_executable(${target} ${sources})
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${target} PRIVATE ${ARGN} GTest::gtest_main)
    menagerie_compile_options(${target})
    # Optimising GoogleTest's macros takes far longer than running them.
    target_compile_options(${target} PRIVATE -O0)
    add_test(NAME ${name} COMMAND ${target} --gtest_brief=1 WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${name})
endfunction()

# Has CTest run the script tests/<name>.py, which drives the built program through harness.py.
function(menagerie_script_test name)
    add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py)
    set_tests_properties(${name} PROPERTIES
                         ENVIRONMENT "MENAGERIE=$<TARGET_FILE:menagerie>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}")
endfunction()

menagerie_script_test(cli/test_run)
menagerie_script_test(cli/test_prompt)
menagerie_script_test(cli/test_tools)
menagerie_script_test(yazoo/test_library)
menagerie_script_test(yazoo/test_tables)
menagerie_script_test(docs/test_examples)
menagerie_script_test(scripts/test_install_packages)
menagerie_script_test(yazoo/run_cases)
menagerie_script_test(yazoo/test_engines_agree)

menagerie_unit_tests(support menagerie_support)
if(MENAGERIE_JIT)
    menagerie_unit_tests(native menagerie_native)
endif()
menagerie_unit_tests(yazoo/bytecode menagerie_yazoo_bytecode)
menagerie_unit_tests(yazoo/check menagerie_yazoo_check)
menagerie_unit_tests(myst menagerie_myst)
menagerie_unit_tests(beast menagerie_beast)
menagerie_unit_tests(beast_api menagerie_beast_api)
include(beast_api/client_rules.cmake)
include(docs/embedding.cmake)
menagerie_script_test(cli/test_machines)
