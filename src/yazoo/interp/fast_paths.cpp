#include "yazoo/interp/fast_paths.hpp"

namespace menagerie::yazoo::fast {
namespace {

bool yieldInteger(const Environment& environment, std::int64_t number, Value& result) {
    environment.setInteger(RegisterId::Slong, number);
    result.holdInteger(number);
    return true;
}

bool extract(const Environment& environment, const Value* const* arguments, Value& result) {
    std::int64_t first = 0;
    std::int64_t last = 0;
    if (!asIndex(*arguments[1], first) || !asIndex(*arguments[2], last)) return false;
    const std::optional<std::string_view> part = extractBytes(viewOf(arguments[0]->read<Text*>()), first, last);
    if (!part) return false;
    Text* const text = makeText(environment.space.heap, *part);
    environment.setText(text);
    result.holdText(text);
    return true;
}

bool find(const Environment& environment, std::uint32_t count, const Value* const* arguments, Value& result) {
    std::int64_t mode = 1;
    std::int64_t position = kFindFromEdge;
    if (arguments[1]->kind != Kind::String || (count > 2 && !asIndex(*arguments[2], mode)) ||
        (count > 3 && (!asIndex(*arguments[3], position) || position == kFindFromEdge))) {
        return false;
    }
    const std::int64_t found = findBytes(arguments[0]->read<Text*>(), arguments[1]->read<Text*>(), mode, position);
    return found >= 0 && yieldInteger(environment, found, result);
}

}  // namespace

bool builtin(Environment& environment, const Instruction& instruction, const Value* const* arguments, Value& result) {
    const auto id = static_cast<BuiltinId>(instruction.immediate);
    const std::uint32_t count = instruction.count;
    const bool startsWithString = count > 0 && arguments[0]->kind == Kind::String;
    double number = 0;
    switch (id) {
        case BuiltinId::Size:
            return count == 1 && startsWithString &&
                   yieldInteger(environment, std::ssize(viewOf(arguments[0]->read<Text*>())), result);
        case BuiltinId::Extract: return count == 3 && startsWithString && extract(environment, arguments, result);
        case BuiltinId::Find: return count >= 2 && startsWithString && find(environment, count, arguments, result);
        case BuiltinId::Random:
            if (count != 0) return false;
            number = environment.nextRandom();
            break;
        default:
            const MathFunction function = mathFunction(id);
            if (function == nullptr || count != 1 || !asReal(*arguments[0], number)) return false;
            number = function(number);
    }
    environment.setReal(number);
    result.holdReal(number);
    return true;
}

}  // namespace menagerie::yazoo::fast
