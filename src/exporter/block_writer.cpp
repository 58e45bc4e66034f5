#include "exporter/block_writer.hpp"

#include <utility>

#include "beast/clock_calls.hpp"
#include "beast/effects.hpp"
#include "exporter/idioms.hpp"
#include "exporter/runtime.hpp"
#include "exporter/symbolic_core.hpp"

namespace menagerie::exporter {
namespace {

constexpr std::size_t kWorkPerInstruction = 16;
/// For each byte of a text, which may become a statement.
constexpr std::size_t kWorkPerByteOfText = 48;
/// A print whose string is chosen at run time becomes a chain of tests, if there are no more strings than this.
constexpr std::size_t kMostChoicesOfText = 300;

Range indicesBelow(std::size_t limit) {
    return {0, static_cast<std::int64_t>(std::min<std::size_t>(limit, kGreatest + 1)) - 1};
}

/// The counterpart of `beast::ServiceEffects`. Each operator is settled here if the knowledge allows, and else left to
/// a routine of the runtime.
class SymbolicEffects : public beast::Effects<SymbolicCore> {
    using In = const beast::Instruction&;
    using Fault = beast::Fault;
    using Reference = beast::Reference;

public:
    SymbolicEffects(SymbolicCore& symbolic, Setting& setting) : Effects(symbolic), core_(symbolic), setting_(setting) {}

    void loadMemorySizeIntoVariable(In in) { writeSize(in.a, setting_.limits.memory); }
    void terminate(In in) { core_.end(returning(exporter::constant(in.n))); }
    void terminateWithVariableReturnCode(In in) { core_.end(returning(lowByte(core_.read(in.a)).code)); }
    void performSystemCall(In in) {
        if (in.n != 0 || !beast::clockCall(in.m, 0)) {
            return fail(Fault::UnknownSystemCall, in.n * 256 + static_cast<std::uint8_t>(in.m));
        }
        core_.write(in.a, core_.hold(make(Op::Clock, {}, in.m)));
    }

    void declareVariable(In in) {
        if (!indicesBelow(setting_.limits.memory).has(in.k)) return fail(Fault::VariableOutOfRange, in.k);
        if (in.n != 0 && in.n != 1) return fail(Fault::UnknownVariableType, in.n);
        const std::int32_t before = core_.kindsIn(only(in.k));
        if ((before & kAbsent) == 0) return fail(Fault::AlreadyDeclared, in.k);
        const bool isSimple = before == kAbsent && !setting_.undeclares && !setting_.mayFillMemory;
        const std::int32_t kind = in.n == 1 ? kLink : kPlain;
        create(isSimple ? Service::Mark : Service::Declare, in.k, kind);
        setting_.existing.set(only(in.k), 1);
        core_.setKind(in.k, kind);
        core_.noteWrite(only(in.k), core_.constant(0).value);
    }
    void undeclareVariable(In in) {
        if (!indicesBelow(setting_.limits.memory).has(in.k)) return fail(Fault::VariableOutOfRange, in.k);
        if (core_.kindsIn(only(in.k)) == kAbsent) return fail(Fault::UndeclaredVariable, in.k);
        setting_.undeclares = true;
        core_.emit(exporter::perform(Service::Undeclare, {exporter::constant(in.k)}));
        core_.setKind(in.k, kAbsent);
    }

    void checkIfVariableIsInput(In in) { core_.write(in.b, hasKind(in.a, kInput)); }
    void checkIfVariableIsOutput(In in) { core_.write(in.b, hasKind(in.a, kOutput)); }
    void loadInputCountIntoVariable(In in) { core_.write(in.a, countOf(kInput)); }
    void loadOutputCountIntoVariable(In in) { core_.write(in.a, countOf(kOutput)); }
    void checkIfInputWasSet(In in) {
        setting_.polls = true;
        core_.write(in.b, core_.hold(callOn(Service::Poll, in.a), {0, 1}));
    }

    void printVariable(In in) {
        const Term word = core_.read(in.a);
        const Statement plain{in.n != 0 ? Kind::PrintByte : Kind::PrintNumber, word.code};
        const Term isLink = in.a.follow ? core_.constant(0) : hasKind(in.a, kLink);
        if (isLink.known() == 0) return core_.emit(plain);
        Statements asLink = printing("L{");
        asLink.push_back({Kind::PrintNumber, word.code});
        append(asLink, printing("}"));
        core_.emit(when(isLink.code, std::move(asLink), {plain}));
    }
    void setStringTableEntry(In in) { storeString(core_.constant(in.k), in); }
    void setVariableStringTableEntry(In in) { storeString(core_.read(in.a), in); }
    void printStringFromStringTable(In in) { printString(core_.constant(in.k)); }
    void printVariableStringFromStringTable(In in) { printString(core_.read(in.a)); }
    void loadStringTableLimitIntoVariable(In in) { writeSize(in.a, setting_.limits.strings); }
    void loadStringTableItemLengthLimitIntoVariable(In in) { writeSize(in.a, setting_.limits.stringLength); }
    void loadStringItemLengthIntoVariable(In in) { core_.write(in.a, lengthOfString(core_.constant(in.k))); }
    void loadVariableStringItemLengthIntoVariable(In in) { core_.write(in.b, lengthOfString(core_.read(in.a))); }
    void loadStringItemIntoVariables(In in) { unpackString(core_.constant(in.k), in.a); }
    void loadVariableStringItemIntoVariables(In in) { unpackString(core_.read(in.a), in.b); }

private:
    void fail(Fault fault, std::int32_t detail) { core_.end(faultWith(fault, exporter::constant(detail))); }
    void writeSize(Reference target, std::size_t size) {
        core_.write(target, core_.constant(static_cast<std::int32_t>(size)));
    }
    static Expression callOn(Service service, Reference reference) {
        return call(service, {exporter::constant(reference.index), exporter::constant(reference.follow ? 1 : 0)});
    }
    static Expression atRunTime(std::int32_t kind) {
        return exporter::constant(kind == kInput ? kInput | kUnreadInput : kind);
    }

    /// One call creates a whole array.
    void create(Service service, std::int32_t index, std::int32_t kind) {
        std::int32_t count = 1;
        Statement* const previous = core_.previous();
        if (previous != nullptr && isCallOf(*previous, service)) {
            const std::vector<Expression>& earlier = previous->value->operands;
            if (earlier[0]->number + earlier[1]->number == index && earlier[2]->number == kind) {
                count += earlier[1]->number;
            }
        }
        Statement creation = exporter::perform(
            service, {exporter::constant(index - count + 1), exporter::constant(count), exporter::constant(kind)});
        if (count == 1) return core_.emit(std::move(creation));
        *previous = std::move(creation);
    }

    Term hasKind(Reference reference, std::int32_t kind) {
        const SymbolicCore::Target target = core_.resolve(core_.operandOf(reference));
        if (target.isCertain && (target.kinds == kind || (target.kinds & kind) == 0)) {
            return core_.constant(target.kinds == kind ? 1 : 0);
        }
        const Term found = core_.hold(callOn(Service::KindOf, reference));
        return isGreater(found & core_.constant(atRunTime(kind)->number), core_.constant(0));
    }

    Term countOf(std::int32_t kind) {
        const Range count = core_.countOfKind(kind);
        if (count.isSingle()) return core_.constant(static_cast<std::int32_t>(count.low));
        return core_.hold(call(Service::CountKind, {atRunTime(kind)}), count);
    }

    Term requireString(const Term& index) {
        return core_.require(index, indicesBelow(setting_.limits.strings), Fault::StringOutOfRange);
    }
    /// `entry` is what the knowledge has for a string: the address of its text, which follows its length.
    std::string_view textOf(std::int32_t entry) const {
        if (entry == kEmptyString) return {};
        const std::string_view code = setting_.image.code;
        return code.substr(entry, *beast::numberAt(code, entry - 2, 2));
    }
    std::int32_t entryOf(const Term& index) const {
        return index.known() ? core_.strings().at(*index.known()) : kUnknownString;
    }

    void storeString(const Term& unchecked, In in) {
        const Term index = requireString(unchecked);
        const auto length = static_cast<std::int32_t>(in.text.size());
        if (in.text.size() > setting_.limits.stringLength) return fail(Fault::StringTooLong, length);
        const std::int32_t start = in.next - length;
        core_.emit(
            exporter::perform(Service::SetString, {index.code, exporter::constant(start), exporter::constant(length)}));
        core_.setStrings(index.value.range, index.known() ? start : kUnknownString);
    }

    Statements printingOf(std::int32_t entry) {
        const std::string_view text = textOf(entry);
        setting_.work += kWorkPerByteOfText * text.size();
        if (text.size() <= beast::Machine::kDefaultPrintLimit) return printing(text);
        return {faultWith(Fault::PrintBufferFull, exporter::constant(static_cast<std::int32_t>(text.size())))};
    }

    void printString(const Term& unchecked) {
        const Term index = requireString(unchecked);
        if (core_.hasEnded()) return;
        std::vector<std::pair<Range, std::int32_t>> choices;
        core_.strings().forEach(index.value.range, [&](Range run, std::int32_t entry) {
            choices.emplace_back(run, entry);
            ++setting_.work;
        });
        const auto isUnknown = [](const auto& choice) { return choice.second == kUnknownString; };
        if (choices.size() > kMostChoicesOfText || std::ranges::any_of(choices, isUnknown)) {
            return core_.emit(exporter::perform(Service::PrintString, {index.code}));
        }
        Statements cases;
        for (const auto& [run, entry] : choices) {
            cases.push_back({Kind::Case, exporter::constant(static_cast<std::int32_t>(run.low))});
            cases.back().body = entry == kUnsetString ? Statements{faultWith(Fault::PrintOfUnsetString, index.code)}
                                                      : printingOf(entry);
        }
        for (Statement& statement : searchCases(index.code, cases)) {
            statement.kind == Kind::Fault ? core_.end(std::move(statement)) : core_.emit(std::move(statement));
        }
    }

    Term lengthOfString(const Term& unchecked) {
        const Term index = requireString(unchecked);
        const std::int32_t entry = entryOf(index);
        if (entry == kUnknownString) {
            core_.setStrings(index.value.range, kUnknownString);
            return core_.hold(call(Service::StringLength, {index.code}), {0, INT16_MAX});
        }
        if (entry != kUnsetString) return core_.constant(static_cast<std::int32_t>(textOf(entry).size()));
        core_.emit(exporter::perform(Service::SetString, {index.code, exporter::constant(0), exporter::constant(0)}));
        core_.setStrings(index.value.range, kEmptyString);
        return core_.constant(0);
    }

    void unpackString(const Term& unchecked, Reference first) {
        const Term index = requireString(unchecked);
        const std::int32_t entry = entryOf(index);
        if (entry == kUnsetString) return fail(Fault::UnpackOfUnsetString, *index.known());
        if (entry == kUnknownString) {
            const std::vector<Expression> place = callOn(Service::Store, first)->operands;
            core_.emit(exporter::perform(Service::UnpackString, {index.code, place[0], place[1]}));
            return core_.forgetValues();
        }
        for (std::int32_t offset = 0; const char byte : textOf(entry)) {
            if (core_.hasEnded()) return;
            core_.write(core_.at(first, core_.constant(offset++)), core_.constant(static_cast<std::int8_t>(byte)));
            setting_.work += kWorkPerByteOfText;
        }
    }

    SymbolicCore& core_;
    Setting& setting_;
};

#define BEAST_OPERATOR(opcode, name, builder, ...)                                         \
    static_assert(                                                                         \
        requires(SymbolicEffects effects, beast::Instruction in) { effects.builder(in); }, \
        "the operator " #name " cannot be exported");
#include "beast/operators.def"
#undef BEAST_OPERATOR

/// Returns false, and does nothing, unless what the idiom takes for granted is known.
bool performIdiom(const Idiom& idiom, SymbolicCore& core) {
    const auto isDeclared = [&](std::int32_t index) { return (core.kindsIn(only(index)) & kAbsent) == 0; };
    const Range divisor = core.valueIn(only(idiom.right)).range;
    if (!isDeclared(idiom.result) || !std::ranges::all_of(idiom.spoiled, isDeclared) ||
        (idiom.needsNaturalLeft && core.valueIn(only(idiom.left)).range.low < 0) ||
        (idiom.needsNaturalRight && divisor.low < 0) ||
        (idiom.lowestBitOfRight && (!divisor.isSingle() || (divisor.low & -divisor.low) != *idiom.lowestBitOfRight))) {
        return false;
    }
    const Term left = core.read(beast::Reference{idiom.left});
    const Term right = core.read(beast::Reference{idiom.right});
    if (idiom.faultsOnZero) core.faultIfZero(right, beast::Fault::ModuloByZero);
    core.write(beast::Reference{idiom.result}, Term::apply(idiom.op, left, right));
    for (const std::int32_t index : idiom.spoiled) {
        core.write(beast::Reference{index}, {make(Op::Spoiled, {}), left.reasoner->unknown(), left.reasoner});
    }
    return true;
}

}  // namespace

WrittenBlock writeBlock(Setting& setting, const Point& point, Knowledge knowledge) {
    SymbolicCore core(setting, point, std::move(knowledge));
    const std::string& code = setting.image.code;
    if (point.address == Point::kEnd) core.end(returning(constant(0)));
    for (std::int32_t address = point.address; !core.hasEnded();) {
        beast::Instruction instruction;
        if (const beast::Failure failure = decode(code, address, instruction)) {
            core.end(faultWith(failure.fault, constant(failure.detail)));
            break;
        }
        core.begin(instruction, address);
        const std::optional<Idiom> idiom = setting.findsIdioms ? findIdiom(code, address) : std::nullopt;
        if (idiom && performIdiom(*idiom, core)) {
            address = idiom->next;
        } else {
            beast::perform(SymbolicEffects(core, setting), instruction);
            address = instruction.next;
        }
        setting.work += kWorkPerInstruction;
        if (setting.insight == Insight::None || !beast::contains(code, address) ||
            setting.survey.startsBlock[address] || setting.work > setting.mostWork) {
            core.jump(core.constant(address));
        }
    }
    return core.finish();
}

}  // namespace menagerie::exporter
