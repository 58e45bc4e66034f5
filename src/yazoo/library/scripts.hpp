#pragma once

#include <string>

#include "yazoo/library/library.hpp"

namespace menagerie::yazoo {

/// Thrown for a text that does not compile. No `trap` catches it.
struct CompileFailure {
    Diagnostic diagnostic;
};

/// Runs the bytes of a script file in the workspace, as `run` does, and returns what it returns.
Value runFile(Library& library, const std::string& file, std::string bytes);

}  // namespace menagerie::yazoo
