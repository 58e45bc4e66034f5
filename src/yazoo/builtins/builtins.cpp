#include "yazoo/builtins/builtins.hpp"

#include <fmt/core.h>

#include <cmath>

#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/objects/copy.hpp"
#include "yazoo/objects/place.hpp"

namespace menagerie::yazoo {
namespace {

[[noreturn]] void failCount(const BuiltinInfo& info, std::size_t given) {
    std::string wanted = std::to_string(info.minArguments);
    if (info.maxArguments == BuiltinInfo::kUnlimited) {
        wanted = "at least " + wanted;
    } else if (info.maxArguments != info.minArguments) {
        wanted += fmt::format(" to {}", info.maxArguments);
    }
    fail(ErrorCode::WrongNumberOfArguments, fmt::format("{}() takes {} and was given {}", info.name, wanted, given));
}

void dispatch(BuiltinId id, const BuiltinCall& call) {
    using enum BuiltinId;
    if (const MathFunction function = mathFunction(id)) return call.environment.setReal(function(call.real(0)));
    switch (id) {
        case Call: return builtins::callRoutine(call);
        case Compile: return builtins::compile(call);
        case Transform: return builtins::transform(call);
        case Load: return builtins::load(call);
        case Save: return builtins::save(call);
        case Input: return builtins::input(call);
        case Print: return builtins::print(call);
        case ReadString: return builtins::readString(call);
        case PrintString: return builtins::printString(call);
        case Clip: return builtins::clip(call);
        case Throw: return builtins::throwError(call);
        case Top: return call.yieldInteger(static_cast<std::int64_t>(topOf(*call.composite(0).variable)));
        case Size: return call.yieldInteger(static_cast<std::int64_t>(byteSize(call.space, call.data(0))));
        case Random: return call.environment.setReal(call.environment.nextRandom());
        case Extract: return builtins::extract(call);
        case Find: return builtins::find(call);
        case SpringCleaning:
            if (!call.space.justCollected) throw NeedsCollection{};
            return;
        default: return builtins::reflect(id, call);
    }
}

}  // namespace

Value runBuiltin(BuiltinId id, const BuiltinCall& call) {
    const BuiltinInfo& info = infoOf(id);
    if (call.size() < info.minArguments || call.size() > info.maxArguments) failCount(info, call.size());
    dispatch(id, call);
    Value result = Value::ofVoid();
    if (info.result) {
        const Variable& reg = call.environment.reg(*info.result);
        result.hold(reg.kind, static_cast<std::int64_t>(reg.inlineData));
    }
    return result;
}

bool writesArgument(BuiltinId id, std::size_t index, Kind firstArgument) {
    switch (id) {
        case BuiltinId::PrintString: return index == (isNumeric(firstArgument) ? 1 : 0);
        case BuiltinId::Call:
        case BuiltinId::Compile:
        case BuiltinId::Transform:
        case BuiltinId::ReadString:
        case BuiltinId::GetParentScriptInfo: return index > 0;
        default: return false;
    }
}

MathFunction mathFunction(BuiltinId id) {
    switch (id) {
        case BuiltinId::Abs: return ::fabs;
        case BuiltinId::RoundDown: return ::floor;
        case BuiltinId::RoundUp: return ::ceil;
        case BuiltinId::Log: return ::log;
        case BuiltinId::Cos: return ::cos;
        case BuiltinId::Sin: return ::sin;
        case BuiltinId::Tan: return ::tan;
        case BuiltinId::Acos: return ::acos;
        case BuiltinId::Asin: return ::asin;
        case BuiltinId::Atan: return ::atan;
        default: return nullptr;
    }
}

}  // namespace menagerie::yazoo
