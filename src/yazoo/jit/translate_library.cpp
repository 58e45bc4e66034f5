#include <algorithm>
#include <array>
#include <cmath>

#include "yazoo/builtins/builtins.hpp"
#include "yazoo/interp/calls.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {
namespace {

native::Storage storageFor(DirectCall::Scalar scalar) {
    using enum native::Storage;
    constexpr std::array kStorage{U8, I8, U16, I16, U32, I32, I64, F64, I64};
    return kStorage[static_cast<std::size_t>(scalar)];
}

}  // namespace

std::optional<Known> Translator::pick(Ordering wanted) {
    const Instruction& now = instruction();
    std::vector<Numeric> numbers;
    for (Operand operand = now.b; operand < now.c; operand += kRegisterBytes) {
        // Only what is sure to be a number, since reading anything else would leave a guard that always fails.
        const Known& item = temporaryAt(*current_, operand);
        if (!isNumeric(item.kind) || item.mixedKind) return std::nullopt;
    }
    for (Operand operand = now.b; operand < now.c; operand += kRegisterBytes) numbers.push_back(*readNumber(operand));
    const bool areIntegers = std::ranges::all_of(numbers, &Numeric::isInteger);
    Ssa best;
    for (const Numeric& number : numbers) {
        const Ssa next = areIntegers ? number.value : toReal(number);
        if (!number.isInteger) guard(out_.equal(next, next));
        best = !best ? next : out_.select(compareNumbers({next, areIntegers}, {best, areIntegers}, wanted), next, best);
    }
    return Known::held(areIntegers ? Kind::Slong : Kind::Double, best);
}

bool Translator::quickCall(const Object& function) {
    const Instruction& now = instruction();
    const QuickCall* const quick = quickCallOf(now);
    if (quick == nullptr) return false;
    const std::optional<DirectCall>& direct = now.callee->braces->script.native->direct;
    if (direct && direct->parameters.size() == now.count) return false;

    std::optional<Known> result = quick->picks ? pick(*quick->picks) : std::nullopt;
    if (!result) {
        for (Operand operand = now.b; operand < now.c; operand += kRegisterBytes) {
            Known item = temporaryAt(*current_, operand);
            if (item.is == Known::Is::InFrame) continue;
            // What lends an argument of an inlined call need not be in memory.
            if (item.is == Known::Is::Borrowed && item.data) item.is = Known::Is::Held;
            publish(out_.state(), current_->base + operand, item, kFrames);
            temporaryAt(*current_, operand).isStored = false;
        }
        exits_.clear();
        requireStep();
        constexpr native::Effects kChangesData{
            ~std::uint64_t{0}, kAllData | maskOf(kLinks) | maskOf(kFrames) | maskOf(kAllocator) | maskOf(kOutgoing)};
        const Ssa done = out_.callHelper(quick->function,
                                         {out_.pointer(quick->context), function.variable, function.offset,
                                          registerAddress(now.b), out_.integer(now.count), registerAddress(now.result)},
                                         kChangesData);
        guard(out_.unequal(done, 0));
        result = Known::inFrame(now.seen);
    }
    countStep();
    setResult(*result);
    return true;
}

std::optional<Ssa> Translator::pointerTo(const Known& item, Kind kind) {
    constexpr int kMostDimensions = 4;
    if (item.is != Known::Is::Element && item.is != Known::Is::Range) return std::nullopt;
    Known range = item.is == Known::Is::Range ? item : rangeOfOne(item);
    for (int dimension = 0; dimension < kMostDimensions && range.elementKind == Kind::Composite; ++dimension) {
        const std::optional<Array> array = reachArray({range.variable, range.offset, range.sample}, nullptr);
        if (!array || array->member.fixed == Kind::None) return std::nullopt;
        range = rangeOfAll(*array);
    }
    const auto isByte = [](Kind element) { return element == Kind::Ubyte || element == Kind::Sbyte; };
    const bool matches = range.elementKind == kind || (isByte(kind) && isByte(range.elementKind));
    return matches ? std::optional(addressOf(range)) : std::nullopt;
}

std::optional<Ssa> Translator::directArgument(const DirectCall& direct, std::size_t index) {
    const Activation& caller = *current_->caller;
    const Operand operand = caller.ip->b + static_cast<Operand>(index) * kRegisterBytes;
    std::optional<Known> item = temporaryAt(caller, operand);
    if (item->is == Known::Is::InFrame)
        item = readValueAt(out_.plus(out_.state(), caller.base + operand), kFrames, item->kind).like(item->sample);
    if (item->is != Known::Is::Range) item = checked(item);
    if (!item) return std::nullopt;
    if (!direct.pointees.empty() && direct.pointees[index] != Kind::None)
        return pointerTo(*item, direct.pointees[index]);
    if (direct.parameters[index] == DirectCall::Scalar::Ulong)
        return item->kind == Kind::Ulong ? std::optional(loadScalar(*item)) : std::nullopt;

    const std::optional<Numeric> number = numberOf(item);
    if (!number) return std::nullopt;
    const native::Storage storage = storageFor(direct.parameters[index]);
    if (storage == native::Storage::F64) return toReal(*number);
    const Ssa whole = toInteger(*number);
    guard(out_.equal(out_.narrow(whole, storage), whole));
    return whole;
}

std::optional<Ssa> Translator::inlineFunction(const NativeFunction& function, std::span<const Ssa> arguments) {
    const auto is = [&](MathFunction other) {
        return function.direct->function == reinterpret_cast<const void*>(other);
    };
    if (is(::sqrt)) return out_.squareRoot(arguments[0]);
    if (is(::round)) {
        // A half would carry the double just below it up to 1.
        const Ssa size = out_.floor(out_.add(out_.absolute(arguments[0]), out_.real(std::nextafter(0.5, 0.0))));
        const Ssa sign = out_.bitAnd(out_.reinterpret(arguments[0]), out_.integer(INT64_MIN));
        return out_.reinterpret(out_.bitOr(out_.reinterpret(size), sign));
    }
    // Only the library's functions are known to be pure.
    if (!function.direct->isPure) return std::nullopt;
    const std::string& name = function.name;
    if (name == "bit_and") return out_.bitAnd(arguments[0], arguments[1]);
    if (name == "bit_or") return out_.bitOr(arguments[0], arguments[1]);
    if (name == "bit_xor") return out_.bitXor(arguments[0], arguments[1]);
    if (name == "bit_not") return out_.bitXor(arguments[0], out_.integer(-1));
    if ((name != "shift_left" && name != "shift_right") || isMarked(kPolymorphic)) return std::nullopt;
    guard(out_.below(arguments[1], out_.integer(64)), Reason::Varies);
    return name == "shift_left" ? out_.shiftLeft(arguments[0], arguments[1])
                                : out_.shiftRight(arguments[0], arguments[1]);
}

bool Translator::directCall() {
    const NativeFunction& function = *current_->block->braces->script.native;
    const std::optional<DirectCall>& direct = function.direct;
    if (!direct || current_->caller == nullptr || current_->caller->ip->count != direct->parameters.size())
        return false;
    std::vector<Ssa> arguments;
    if (direct->context) arguments.push_back(out_.pointer(*direct->context));
    for (std::size_t index = 0; index < direct->parameters.size(); ++index) {
        const std::optional<Ssa> argument = directArgument(*direct, index);
        if (!argument) return false;
        arguments.push_back(*argument);
    }

    const bool isReal = direct->result == DirectCall::Scalar::Double;
    // C may have kept the address of a variable from an earlier call.
    const native::Effects effects = direct->isPure ? native::kPure : native::Effects{kAllData, kAllData};
    std::optional<Ssa> result = inlineFunction(function, arguments);
    if (!result)
        result = out_.call(out_.pointer(direct->function), arguments,
                           isReal ? native::Type::Double : native::Type::Integer, effects);
    if (!direct->result) {
        setResult(Known::none());
    } else if (isReal) {
        setResult(Known::held(Kind::Double, *result));
    } else {
        const Kind kind = direct->result == DirectCall::Scalar::Ulong ? Kind::Ulong : Kind::Slong;
        setResult(Known::held(kind, out_.narrow(*result, storageFor(*direct->result))));
    }
    return true;
}

}  // namespace menagerie::yazoo::jit
