// Stands in for the code generator in a build without one.

#include "native/compiler.hpp"

namespace menagerie::native {

bool CodeSpace::available() const { return false; }

std::size_t CodeSpace::bytesInUse() const { return 0; }

Compilation CodeSpace::compile(Builder&& /*builder*/, const CompileOptions& /*options*/) {
    Compilation result;
    result.refusal = Refusal::NotBuilt;
    result.reason = "this build has no native code generator";
    return result;
}

}  // namespace menagerie::native
