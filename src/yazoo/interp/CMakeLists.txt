menagerie_component(yazoo_interp menagerie_yazoo_builtins)
# At these levels the compiler turns the routines' last calls into jumps.
target_compile_definitions(menagerie_yazoo_interp PRIVATE $<$<CONFIG:Release,RelWithDebInfo>:MENAGERIE_TAIL_CALLS>)
