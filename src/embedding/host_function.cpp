#include "embedding/host_function.hpp"

#include <fmt/core.h>

#include <array>
#include <forward_list>
#include <vector>

#include "embedding/values.hpp"

namespace menagerie::embedding {

using namespace yazoo;

Value HostFunction::call(Machine& machine, const BuiltinCall& call) {
    constexpr std::size_t kUsualCount = 8;
    std::array<YazooValue, kUsualCount> few;
    std::vector<YazooValue> many(call.size() > kUsualCount ? call.size() : 0);
    YazooValue* const arguments = many.empty() ? few.data() : many.data();
    std::forward_list<std::string> texts;
    for (std::size_t index = 0; index < call.size(); ++index) {
        const Value& value = call.arguments[index];
        arguments[index] = exportValue(value, value.kind == Kind::String ? texts.emplace_front() : handle_.resultText);
    }

    YazooValue result{};
    const YazooStatus status = function_(&handle_, context_, arguments, call.size(), &result);
    // A limit that ended a call back into the script ends its caller too, whatever the host made of it.
    if (machine.stepsLeft < 0) throw Stopped{Stopped::Why::Steps};
    if (machine.signal.raised()) machine.space.checkStop();
    if (status != YAZOO_OK) raiseLastError();
    return importValue(machine.space, result);
}

void HostFunction::raiseLastError() const {
    const YazooError& error = handle_.lastError.view();
    if (error.status == YAZOO_OK) fail(ErrorCode::ErrorInArgument, fmt::format("{}() failed", name));
    // A compile error's number is from another list, and two of the language's own are not errors.
    auto code = static_cast<ErrorCode>(error.code);
    if (error.status == YAZOO_COMPILE_ERROR || error.code <= 0 || code == ErrorCode::ReturnFlag ||
        code == ErrorCode::FinishedSignal) {
        code = error.status == YAZOO_CANNOT_READ ? ErrorCode::IoError : ErrorCode::ErrorInArgument;
    }
    std::string_view message = error.message;
    if (const std::string prefix = fmt::format("{}: ", errorName(code)); message.starts_with(prefix))
        message.remove_prefix(prefix.size());
    std::string detail = message == errorName(code) ? "" : printable(message);
    if (error.line != 0) {
        const std::string origin = fmt::format(" (at {})", describe(handle_.lastError.diagnostic().location));
        if (!detail.ends_with(')')) detail += origin;
    }
    fail(code, std::move(detail));
}

}  // namespace menagerie::embedding
