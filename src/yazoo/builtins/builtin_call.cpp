#include "yazoo/builtins/builtin_call.hpp"

#include <fmt/core.h>

#include "yazoo/builtins/format.hpp"
#include "yazoo/objects/copy.hpp"

namespace menagerie::yazoo {

const Value& BuiltinCall::data(std::size_t index) const {
    if (arguments[index].form == Form::Void) failVoid(false, index);
    return arguments[index];
}

Text* BuiltinCall::text(std::size_t index) const {
    if (data(index).kind != Kind::String) {
        fail(ErrorCode::StringExpected,
             fmt::format("argument {} {} is {}", index + 1, subject(index), describe(arguments[index])));
    }
    return arguments[index].read<Text*>();
}

std::string BuiltinCall::name(std::size_t index) const {
    if (text(index) == nullptr) {
        fail(ErrorCode::UndefinedString, fmt::format("the string {} has never been given a value", subject(index)));
    }
    return std::string(string(index));
}

Span BuiltinCall::composite(std::size_t index) const {
    if (data(index).kind != Kind::Composite) {
        fail(ErrorCode::NotComposite,
             fmt::format("argument {} {} is {}", index + 1, subject(index), describe(arguments[index])));
    }
    return arguments[index].span();
}

std::uint32_t BuiltinCall::position(std::size_t index, std::size_t count, std::string_view thing) const {
    const std::int64_t number = integer(index);
    if (number < 1 || static_cast<std::size_t>(number) > count) {
        fail(ErrorCode::ArgumentOutOfRange, fmt::format("there is no {} {}, as there are {}", thing, number, count));
    }
    return static_cast<std::uint32_t>(number - 1);
}

void BuiltinCall::store(std::size_t index, std::int64_t number) const {
    static_cast<void>(real(index));
    const Value& target = arguments[index];
    if (target.form == Form::Element) storeOrWarn(space, target.kind, target.address, Number::ofInteger(number), index);
}

void BuiltinCall::store(std::size_t index, Text* string) const {
    static_cast<void>(text(index));
    if (arguments[index].form == Form::Element) arguments[index].write(string);
}

std::string quoted(std::string_view bytes) {
    constexpr std::size_t kLongest = 200;
    std::string text = "\"";
    appendPrintable(text, bytes.substr(0, kLongest));
    return text + (bytes.size() > kLongest ? "...\"" : "\"");
}

}  // namespace menagerie::yazoo
