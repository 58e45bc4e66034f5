#include <fmt/core.h>

#include <array>
#include <chrono>
#include <cstdlib>

#include "yazoo/library/building.hpp"
#include "yazoo/library/library_call.hpp"

namespace menagerie::yazoo {
namespace {

template <typename Clock>
Value secondsOn(LibraryCall& /*call*/) {
    return Value::ofReal(std::chrono::duration<double>(Clock::now().time_since_epoch()).count());
}

Value environmentVariable(LibraryCall& call) {
    const std::string name = call.name(0);
    if (call.environment.sandbox) failOnPath("read", name, "the sandbox allows no environment variables");
    const char* const text = name.find('\0') == std::string::npos ? std::getenv(name.c_str()) : nullptr;
    if (text != nullptr) return call.ofString(text);
    return call.size() > 1 ? heldCopy(call.arguments[1]) : call.ofString("");
}

Value exitWith(LibraryCall& call) {
    const std::int64_t status = call.integer(0);
    if (status < 0 || status > UINT8_MAX)
        fail(ErrorCode::ArgumentOutOfRange, fmt::format("an exit status is from 0 to {}, not {}", UINT8_MAX, status));
    call.environment.exitStatus = static_cast<int>(status);
    call.library.isQuitting = true;
    fail(ErrorCode::FinishedSignal);
}

constexpr auto kSystemEntries = std::to_array<LibraryEntry>({
    {"clock()", "Seconds on a clock that only goes forward, for timing.", secondsOn<std::chrono::steady_clock>},
    {"unix_time()", "Seconds since the start of 1970, UTC.", secondsOn<std::chrono::system_clock>},
    {"get_env(name [, default])", "An environment variable; if it is not set, the default or \"\".",
     environmentVariable, 1, 2},
    {"exit_with(status)", "Ends the program with an exit status from 0 to 255.", exitWith, 1, 1},
});

}  // namespace

LibraryEntries systemEntries() { return kSystemEntries; }

}  // namespace menagerie::yazoo
