#pragma once

#include <exception>

#include "support/diagnostic.hpp"
#include "yazoo/objects/script_error.hpp"

namespace menagerie::yazoo::foreign {

/// Runs the user's code, which may be C++. What it throws becomes an error that the script can trap.
template <typename Call>
auto guardedCall(Call call) {
    try {
        return call();
    } catch (const std::exception& error) {
        fail(ErrorCode::ErrorInArgument, "the routine threw an exception: " + printable(error.what()));
    }
}

}  // namespace menagerie::yazoo::foreign
