#pragma once

#include <memory>

#include "yazoo/builtins/native_function.hpp"
#include "yazoo/foreign/prototype.hpp"

namespace menagerie::yazoo::foreign {

/// A native function that checks its arguments against `prototype`, and calls the C function at `address`.
[[nodiscard]] std::shared_ptr<NativeFunction> makeCFunction(Prototype prototype, void* address);

}  // namespace menagerie::yazoo::foreign
