#pragma once

#include <cstdint>
#include <string>

#include "beast/vm_session.hpp"

namespace menagerie::beast {

using Fault = ::beast::VmSession::Fault;

/// A fault, and the number that its message names.
struct Failure {
    Fault fault = Fault::None;
    std::int32_t detail = 0;

    explicit operator bool() const { return fault != Fault::None; }
};

[[nodiscard]] std::string describe(Failure failure);

/// Throws the standard exception that the C++ API promises for the fault.
[[noreturn]] void raise(Failure failure);

}  // namespace menagerie::beast
