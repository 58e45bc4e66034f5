menagerie_component(yazoo_objects menagerie_yazoo_bytecode)
# A value is written a word at a time and often read back at once. Pairing up those accesses stalls the processor.
target_compile_options(menagerie_yazoo_objects PUBLIC -fno-tree-slp-vectorize)
# At -O2, GCC vectorises only loops whose length it knows.
set_source_files_properties(runs.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release,RelWithDebInfo>:-O3>)
