#include "yazoo/builtins/builtins.hpp"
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
        const auto array = object ? reachArray(*object, instruction().shape) : std::nullopt;
        if (array || !object) return array ? std::optional(array->indices) : std::nullopt;
        if (instruction().shape->plainPrefix != instruction().shape->size) return std::nullopt;
        const Ssa size = out_.load(shapeOf(object->variable), field::kSize);
        guard(out_.equal(size, out_.load(shapeOf(object->variable), field::kPlainPrefix)));
        return size;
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

bool Translator::builtin() {
    const Instruction& now = instruction();
    const auto id = static_cast<BuiltinId>(now.immediate);
    const BuiltinInfo& info = infoOf(id);
    if (now.a != kNoOperand || now.count < info.minArguments || now.count > info.maxArguments) return false;
    const std::span<const Operand> operands = std::span(current_->block->operandLists).subspan(now.hint, now.count);

    if (id == BuiltinId::PrintString) return now.executed && printString(operands);
    std::optional<Ssa> result;
    if (info.result == RegisterId::Double) result = realBuiltin(id, operands);
    if (info.result == RegisterId::Slong) result = integerBuiltin(id, operands);
    if (id == BuiltinId::Extract) result = extract(operands);
    return result && yield(*info.result, *result);
}

}  // namespace menagerie::yazoo::jit
