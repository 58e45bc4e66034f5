#include "yazoo/objects/script_error.hpp"

namespace menagerie::yazoo {

void fail(ErrorCode code, std::string detail) { throw ScriptError{code, std::move(detail)}; }

}  // namespace menagerie::yazoo
