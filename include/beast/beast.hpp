#pragma once

// Clients rely on getting all of these standard headers from this one.
#include <array>
#include <cstdint>
#include <ctime>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "beast/cpu_virtual_machine.hpp"
#include "beast/evaluator.hpp"
#include "beast/evaluators/aggregation_evaluator.hpp"
#include "beast/evaluators/operator_usage_evaluator.hpp"
#include "beast/evaluators/runtime_statistics_evaluator.hpp"
#include "beast/opcodes.hpp"
#include "beast/pipe.hpp"
#include "beast/program.hpp"
#include "beast/program_factory_base.hpp"
#include "beast/random_program_factory.hpp"
#include "beast/time_functions.hpp"
#include "beast/version.h"
#include "beast/virtual_machine.hpp"
#include "beast/vm_session.hpp"

namespace beast {

/// The major, minor and patch version of the BEAST API.
inline std::array<uint8_t, 3> getVersion() noexcept {
    return {BEAST_VERSION_MAJOR, BEAST_VERSION_MINOR, BEAST_VERSION_PATCH};
}

}  // namespace beast
