#include "yazoo/builtins/builtins.hpp"
#include "yazoo/builtins/native_function.hpp"
#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {

bool Translator::yield(RegisterId id, Ssa value) {
    Variable& reg = machine_.environment.reg(id);
    out_.store(dataOf(Known::element(reg.kind, out_.pointer(&reg), out_.integer(0), kRegisterPart)), value);
    setResult(Known::held(reg.kind, value));
    return true;
}

std::optional<Ssa> Translator::readText(Operand operand) {
    const std::optional<Known> known = readChecked(operand);
    return known && known->kind == Kind::String ? std::optional(loadScalar(*known)) : std::nullopt;
}

std::optional<Ssa> Translator::realBuiltin(BuiltinId id, std::span<const Operand> operands) {
    if (id == BuiltinId::Random)
        return out_.callHelper(helpers::nextRandom, {out_.pointer(&machine_.environment)}, kAllocates);
    const MathFunction function = mathFunction(id);
    const std::optional<Numeric> number = function == nullptr ? std::nullopt : readNumber(operands[0]);
    if (!number) return std::nullopt;
    const Ssa real = toReal(*number);
    if (id == BuiltinId::Abs) return out_.absolute(real);
    if (id == BuiltinId::RoundDown) {
        const Ssa whole = out_.floor(real);
        if (const auto quotient = quotients_.find(real.id); quotient != quotients_.end() && out_.reachable())
            quotients_.emplace(whole.id, quotient->second);
        return whole;
    }
    if (id == BuiltinId::RoundUp) return out_.ceiling(real);
    return out_.call(out_.pointer(reinterpret_cast<const void*>(function)), {&real, 1}, native::Type::Double,
                     native::kPure);
}

std::optional<Ssa> Translator::integerBuiltin(BuiltinId id, std::span<const Operand> operands) {
    if (id == BuiltinId::Top) {
        const std::optional<Object> object = instruction().shape == nullptr ? std::nullopt : readComposite(operands[0]);
        const auto array = object ? reachArray(*object) : std::nullopt;
        return array ? std::optional(array->second) : std::nullopt;
    }
    const std::optional<Ssa> text =
        id == BuiltinId::Size || id == BuiltinId::Find ? readText(operands[0]) : std::nullopt;
    if (!text) return std::nullopt;
    if (id == BuiltinId::Size) return lengthOf(*text);

    const std::optional<Ssa> sought = readText(operands[1]);
    const std::optional<Ssa> mode = operands.size() > 2 ? readIndex(operands[2]) : out_.integer(1);
    const std::optional<Ssa> position = operands.size() > 3 ? readIndex(operands[3]) : out_.integer(kFindFromEdge);
    if (!sought || !mode || !position) return std::nullopt;
    if (operands.size() > 3) guard(out_.unequal(*position, kFindFromEdge));
    const Ssa found = out_.callHelper(findBytes, {*text, *sought, *mode, *position}, kReadsStructure);
    guard(out_.compare(native::Comparison::GreaterOrEqual, found, out_.integer(0)));
    return found;
}

bool Translator::directCall() {
    using enum native::Storage;
    constexpr std::array kStorage{U8, I8, U16, I16, U32, I32, I64, F64};
    const std::optional<DirectCall>& direct = current_->block->braces->script.native->direct;
    Activation* const caller = current_->caller;
    if (!direct || caller == nullptr || caller->ip->count != direct->parameters.size()) return false;

    std::vector<Ssa> arguments;
    if (direct->context) arguments.push_back(out_.pointer(*direct->context));
    Operand operand = caller->ip->b;
    for (const DirectCall::Scalar parameter : direct->parameters) {
        Known item = temporaryAt(*caller, operand);
        if (item.is == Known::Is::InFrame)
            item = readValueAt(out_.plus(out_.state(), caller->base + operand), kFrames, item.kind);
        operand += kRegisterBytes;
        const std::optional<Numeric> number = numberOf(checked(item));
        if (!number) return false;
        const native::Storage storage = kStorage[static_cast<std::size_t>(parameter)];
        arguments.push_back(storage == F64 ? toReal(*number) : toInteger(*number));
        if (storage != F64 && storage != I64)
            guard(out_.equal(out_.narrow(arguments.back(), storage), arguments.back()));
    }

    const bool isReal = direct->result == DirectCall::Scalar::Double;
    // C may have kept the address of a variable from an earlier call.
    const native::Effects effects = direct->isPure ? native::kPure : native::Effects{kAllData, kAllData};
    const Ssa result = direct->function == reinterpret_cast<const void*>(static_cast<MathFunction>(::sqrt))
                           ? out_.squareRoot(arguments[0])
                           : out_.call(out_.pointer(direct->function), arguments,
                                       isReal ? native::Type::Double : native::Type::Integer, effects);
    if (!direct->result) {
        setResult(Known::none());
    } else {
        setResult(isReal ? Known::held(Kind::Double, result)
                         : Known::held(Kind::Slong,
                                       out_.narrow(result, kStorage[static_cast<std::size_t>(*direct->result)])));
    }
    return true;
}

bool Translator::builtin() {
    const Instruction& now = instruction();
    const auto id = static_cast<BuiltinId>(now.immediate);
    const BuiltinInfo& info = infoOf(id);
    if (now.a != kNoOperand || now.count < info.minArguments || now.count > info.maxArguments || !info.result)
        return false;
    const std::span<const Operand> operands = std::span(current_->block->operandLists).subspan(now.hint, now.count);

    std::optional<Ssa> result;
    if (info.result == RegisterId::Double) result = realBuiltin(id, operands);
    if (info.result == RegisterId::Slong) result = integerBuiltin(id, operands);
    if (id == BuiltinId::Extract) {
        const std::optional<Ssa> text = readText(operands[0]);
        const std::optional<Ssa> first = readIndex(operands[1]);
        const std::optional<Ssa> last = readIndex(operands[2]);
        if (!text || !first || !last) return false;
        result =
            out_.callHelper(helpers::extract, {out_.pointer(&machine_.space.heap), *text, *first, *last}, kAllocates);
        guard(out_.unequal(*result, 0));
    }
    return result && yield(*info.result, *result);
}

}  // namespace menagerie::yazoo::jit
