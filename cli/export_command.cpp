#include "export_command.hpp"

namespace menagerie::cli {

ExitStatus exportProgram(const Invocation& /*invocation*/, Host& /*host*/) {
    throw Failure{ExitStatus::Usage, "this version cannot export yet"};
}

}  // namespace menagerie::cli
