#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {

std::optional<Ssa> Translator::readText(Operand operand) {
    const std::optional<Known> known = readChecked(operand);
    return known && known->kind == Kind::String ? std::optional(loadScalar(*known)) : std::nullopt;
}

Ssa Translator::lengthOf(Ssa text) {
    if (out_.constant(text)) return out_.integer(std::ssize(viewOf(out_.constantAs<Text>(text))));
    if (letters_.contains(text.id)) return out_.integer(1);
    return out_.unless(out_.integer(0), out_.unequal(text, 0), [&] { return out_.load(text, field::kLength); });
}

Ssa Translator::byteOf(Ssa text, Ssa index) {
    if (const auto known = letters_.find(text.id); known != letters_.end()) return known->second;
    if (out_.constant(text) && out_.constant(index)) {
        const std::string_view bytes = viewOf(out_.constantAs<Text>(text));
        const auto at = static_cast<std::size_t>(*out_.constant(index));
        return out_.integer(at < bytes.size() ? static_cast<unsigned char>(bytes[at]) : 0);
    }
    return out_.load({out_.load(text, field::kBytes), 0, native::Storage::U8, {kStructure}, index});
}

Ssa Translator::letter(Ssa byte) {
    const Ssa shared = out_.loadVolatile(
        {out_.pointer(jit_.letters.data()), 0, native::Storage::I64, {kAllocator}, byte, sizeof(void*)});
    const auto make = [&] {
        const Ssa made = out_.callHelper(helpers::makeLetter, {out_.pointer(&jit_), byte}, kAllocates);
        guard(out_.unequal(made, 0));
        return made;
    };
    return out_.unless(shared, out_.equal(shared, 0), make, true);
}

Ssa Translator::areSameText(Ssa left, Ssa right) {
    const Ssa length = lengthOf(left);
    const Ssa otherLength = lengthOf(right);
    const Ssa start = out_.integer(0);
    const auto startAlike = [&] { return out_.equal(byteOf(left, start), byteOf(right, start)); };
    if (out_.constant(length) == 1 && out_.constant(otherLength) == 1) return startAlike();
    if (out_.constant(length) == 0 || out_.constant(otherLength) == 0) return out_.equal(length, otherLength);
    return out_.unless(out_.truth(false), out_.equal(length, otherLength), [&] {
        if (out_.constant(length) == 1 || out_.constant(otherLength) == 1) return startAlike();
        return out_.unless(out_.truth(true), out_.unequal(length, 0), [&] {
            // Strings of one length differ more often at their ends than at their starts.
            const Ssa last = out_.plus(length, -1);
            return out_.unless(out_.truth(false), out_.equal(byteOf(left, last), byteOf(right, last)), [&] {
                return out_.unequal(out_.callHelper(helpers::sameBytes, {left, right}, kReadsStructure), 0);
            });
        });
    });
}

std::optional<Ssa> Translator::extract(std::span<const Operand> operands) {
    const std::optional<Ssa> text = readText(operands[0]);
    const std::optional<Ssa> first = readIndex(operands[1]);
    const std::optional<Ssa> last = readIndex(operands[2]);
    if (!text || !first || !last) return std::nullopt;
    // It takes one byte until a guard shows otherwise.
    if (isMarked(kPolymorphic)) {
        const Ssa part =
            out_.callHelper(helpers::extract, {out_.pointer(&machine_.space.heap), *text, *first, *last}, kAllocates);
        guard(out_.unequal(part, 0));
        return part;
    }
    guard(out_.equal(*first, *last), Reason::Varies);
    guard(out_.unequal(*text, 0));
    const Ssa index = out_.plus(*first, -1);
    guard(out_.below(index, out_.constant(*text) ? lengthOf(*text) : out_.load(*text, field::kLength)));
    const Ssa byte = byteOf(*text, index);
    const Ssa result = letter(byte);
    if (out_.reachable()) letters_.emplace(result.id, byte);
    return result;
}

bool Translator::printString(std::span<const Operand> operands) {
    std::vector<Known> values;
    for (const Operand operand : operands) {
        const std::optional<Known> value = readChecked(operand);
        if (!value || value->kind == Kind::Block) return false;
        values.push_back(*value);
    }
    const std::size_t at = isNumeric(values[0].kind) ? 1 : 0;
    const std::optional<Known> target = at < operands.size() ? readTarget(operands[at]) : std::nullopt;
    if (!target || target->kind != Kind::String) return false;
    if (at == 0 && values.size() == 3 && values[1].kind == Kind::String && values[2].kind == Kind::String) {
        const Ssa head = loadScalar(values[1]);
        const Ssa text = out_.callHelper(helpers::append,
                                         {out_.pointer(&machine_.space.heap), head, loadScalar(values[2])}, kAllocates);
        guard(out_.unequal(text, 0));
        out_.store(dataOf(*target), text);
    } else {
        // The arguments are put together where a callee's frame would be.
        const std::int32_t start = current_->base + current_->block->frameBytes;
        if (!fitsBudget(static_cast<std::int32_t>(values.size()) * kRegisterBytes)) return false;
        values[at] = *target;
        for (std::int32_t offset = start; const Known& value : values) {
            const bool isCopy = isScalar(value.kind) && &value != &values[at];
            publish(out_.state(), offset, isCopy ? Known::held(value.kind, loadScalar(value)) : value, kFrames);
            offset += kRegisterBytes;
        }
        const native::Effects effects{.writes = maskOf(Kind::String) | maskOf(kAllocator)};
        guard(out_.unequal(out_.callHelper(helpers::printString,
                                           {out_.pointer(&machine_.environment), out_.plus(out_.state(), start),
                                            out_.integer(std::ssize(values))},
                                           effects),
                           0));
    }
    setResult(Known::none());
    return true;
}

bool Translator::forceAssign() {
    const Instruction& now = instruction();
    const std::optional<Known> left = now.executed ? read(now.a) : std::nullopt;
    const std::optional<Known> right = left ? readCheckedOrRange(now.b) : std::nullopt;
    if (!right) return false;
    const auto isByte = [](Kind kind) { return kind == Kind::Ubyte || kind == Kind::Sbyte; };
    if (isScalar(left->kind)) {
        const std::optional<Known> target = readTarget(now.a);
        if (!target) return false;
        Ssa data;
        if (isByte(target->kind) && right->kind == Kind::String) {
            const Ssa text = loadScalar(*right);
            guard(out_.equal(lengthOf(text), 1));
            data = byteOf(text, out_.integer(0));
        } else if (target->kind == Kind::String && isByte(right->kind)) {
            data = letter(out_.narrow(loadScalar(*right), native::Storage::U8));
        } else if (const std::optional<Known> bytes = target->kind == Kind::String ? asRange(*right) : std::nullopt;
                   bytes && isNumeric(bytes->elementKind)) {
            requireShort(bytes->count);
            const native::Effects effects{kAllocates.reads | kAllData, kAllocates.writes};
            data = out_.callHelper(helpers::makeText,
                                   {out_.pointer(&machine_.space.heap), addressOf(*bytes), bytesIn(*bytes)}, effects);
            guard(out_.unequal(data, 0));
        }
        if (data) out_.store(dataOf(*target), data);
        return static_cast<bool>(data);
    }

    const std::optional<Known> target = left->is == Known::Is::Place ? valueAt(*left) : asRange(*left);
    if (!target || target->is != Known::Is::Range || !isByte(target->elementKind) || right->kind != Kind::String)
        return false;
    const Ssa text = loadScalar(*right);
    guard(out_.unequal(text, 0));
    const Ssa length = out_.load(text, field::kLength);
    requireShort(length);
    if (!fitTo(*left, *target, length)) return false;
    out_.callHelper(helpers::moveBytes, {addressOf(*target), out_.load(text, field::kBytes), length},
                    {maskOf(kStructure), maskOf(target->elementKind)});
    return true;
}

}  // namespace menagerie::yazoo::jit
