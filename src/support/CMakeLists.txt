find_package(Threads REQUIRED)
menagerie_component(support fmt::fmt Threads::Threads)
