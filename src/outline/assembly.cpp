#include "outline/assembly.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "outline/describe.hpp"
#include "outline/term_writer.hpp"
#include "support/diagnostic.hpp"

namespace menagerie::outline {
namespace {

/// The most that one instruction prints, and also the machine's usual number and length of strings.
constexpr std::size_t kUsualStringLimit = 256;

/// What the code that can run makes use of.
struct Usage {
    explicit Usage(const Outline& outline)
        : variables(outline.variables.size()),
          lists(outline.lists.size()),
          appended(lists),
          resized(lists),
          routines(outline.routines.size()) {
        note(outline.main);
        for (std::size_t index = routines.size(); index-- > 0;) {
            if (routines[index]) note(outline.routines[index].code);
        }
    }

    void note(const Code& code) {
        for (const Node node : code) {
            switch (node.kind) {
                case Kind::Variable:
                case Kind::Set: variables[node.slot] = true; break;
                case Kind::Length:
                case Kind::Item:
                case Kind::ItemFromEnd:
                case Kind::Store: lists[node.slot] = true; break;
                case Kind::Append: lists[node.slot] = appended[node.slot] = true; break;
                case Kind::Resize: lists[node.slot] = resized[node.slot] = true; break;
                case Kind::Call: routines[node.slot] = true; break;
                default: break;
            }
        }
    }

    std::vector<bool> variables, lists, appended, resized, routines;
};

/// `directive` with all the names, on as many lines as they need.
std::string declarationOf(std::string_view directive, const std::vector<std::string>& names) {
    constexpr std::size_t kWidth = 100;
    std::string text;
    std::string line;
    for (const std::string& name : names) {
        if (!line.empty() && line.size() + name.size() > kWidth) text += std::exchange(line, {}) + '\n';
        line += line.empty() ? fmt::format("{} {}", directive, name) : ", " + name;
    }
    return line.empty() ? text : text + line + '\n';
}

class AssemblyWriter {
public:
    explicit AssemblyWriter(const Outline& outline) : outline_(outline), usage_(outline) { chooseNames(); }

    std::string write(const Defaults& defaults) {
        writePrologue();
        writeCode(outline_.main);
        if (std::ranges::count(usage_.routines, true) > 0) sheet_.emit("exit", {"0"});
        for (std::size_t index = 0; index < outline_.routines.size(); ++index) {
            if (!usage_.routines[index]) continue;
            routine_ = routines_[index];
            sheet_.blankLine();
            sheet_.place(routine_);
            const Code& code = outline_.routines[index].code;
            writeCode(code);
            if (code.empty() || code.back().kind != Kind::Return) leaveRoutine();
        }
        return directives(defaults) + sheet_.text();
    }

private:
    struct Block {
        Kind kind = Kind::If;
        std::string top{};  ///< Where a loop begins again, or where the other branch of an If begins.
        std::string end{};
        std::string counter{};
        std::string step{};
    };

    /// Ports choose first, so that no local name takes theirs.
    void chooseNames() {
        variables_.resize(outline_.variables.size());
        lists_.resize(outline_.lists.size());
        for (const bool forPorts : {true, false}) {
            std::vector<std::string> wanted;
            std::vector<std::string*> places;
            const auto gather = [&](const auto& all, const std::vector<bool>& used, std::vector<std::string>& names) {
                for (std::size_t index = 0; index < all.size(); ++index) {
                    if (all[index].role == Role::Local ? forPorts || !used[index] : !forPorts) continue;
                    wanted.push_back(all[index].name);
                    places.push_back(&names[index]);
                }
            };
            gather(outline_.variables, usage_.variables, variables_);
            gather(outline_.lists, usage_.lists, lists_);
            for (std::size_t index = 0; std::string & name : names_.takeAll(wanted)) *places[index++] = std::move(name);
        }
        for (const Routine& routine : outline_.routines) routines_.push_back(names_.take(routine.name));
    }

    /// A variable of the writer's own that outlives a statement.
    const std::string& ownVariable(const std::string& routine, const std::string& purpose) {
        const auto [place, isNew] = ownNames_.try_emplace({routine, purpose});
        if (isNew) {
            place->second = names_.take(routine.empty() ? purpose : routine + '.' + purpose);
            ownVariables_.push_back(place->second);
        }
        return place->second;
    }

    [[nodiscard]] std::string directives(const Defaults& defaults) const {
        std::string text;
        if (strings_ > kUsualStringLimit) text += fmt::format(".strings {}\n", strings_);
        std::size_t longest = 0;
        for (const std::string& each : outline_.texts) longest = std::max(longest, each.size());
        if (longest > kUsualStringLimit) text += fmt::format(".string_length {}\n", longest);

        std::vector<std::string> locals;
        const auto declare = [&](const auto& declared, const std::string& name) {
            if (declared.role == Role::Local) return locals.push_back(name);
            text += fmt::format("{} {}", declared.role == Role::Input ? ".input" : ".output", name);
            const auto given = defaults.find(declared.name);
            if (given != defaults.end() && !given->second.empty())
                text += fmt::format(" = {}", fmt::join(given->second, ", "));
            text += '\n';
        };
        for (std::size_t index = 0; index < variables_.size(); ++index) {
            if (!variables_[index].empty()) declare(outline_.variables[index], variables_[index]);
        }
        for (std::size_t index = 0; index < lists_.size(); ++index) {
            const List& list = outline_.lists[index];
            if (!lists_[index].empty()) declare(list, fmt::format("{}[..{}]", lists_[index], list.capacity));
        }
        locals.insert(locals.end(), ownVariables_.begin(), ownVariables_.end());
        text += declarationOf(".var", locals) + declarationOf(".var", sheet_.scratchNames()) +
                declarationOf(".link", sheet_.linkNames());
        return text.empty() ? text : text + '\n';
    }

    void writePrologue() {
        const auto store = [&](std::string_view text) {
            sheet_.emit("string", {std::to_string(strings_++), quoteText(text)});
        };
        for (const std::string& text : outline_.texts) store(text);
        for (std::size_t number = 0; const std::string_view text : outline_.texts) {
            for (std::size_t start = 0; text.size() > kUsualStringLimit && start < text.size();
                 start += kUsualStringLimit) {
                pieces_[number].push_back(strings_);
                store(text.substr(start, kUsualStringLimit));
            }
            ++number;
        }
        for (std::size_t index = 0; index < lists_.size(); ++index) {
            const List& list = outline_.lists[index];
            if (lists_[index].empty() || list.role == Role::Input || list.length == 0) continue;
            sheet_.emit("set", {lists_[index], std::to_string(list.length)});
        }
    }

    [[nodiscard]] Range rangeOfLength(std::size_t slot) const {
        const List& list = outline_.lists[slot];
        if (list.role == Role::Input || usage_.resized[slot]) return {0, list.capacity};
        return {list.length, usage_.appended[slot] ? list.capacity : list.length};
    }

    /// A constant if there can be no such item.
    [[nodiscard]] Term itemOf(Kind kind, std::size_t slot, Term index) const {
        const Range length = rangeOfLength(slot);
        if (index.range.high < 0 || std::max<std::int64_t>(index.range.low, 0) >= length.high) return Term::constant(0);
        Term item{.kind = kind, .name = lists_[slot]};
        item.mayPassEnd = index.range.high >= length.low && index.indexes != item.name;
        item.operands.push_back(std::move(index));
        return item;
    }

    Term readTerm() {
        const Node node = code_[position_++];
        Term term{.kind = node.kind};
        for (int index = 0; index < infoOf(node.kind).operands; ++index) term.operands.push_back(readTerm());
        std::vector<Term>& operands = term.operands;
        switch (node.kind) {
            case Kind::Constant:
            case Kind::Label: return Term::constant(node.value);
            case Kind::Variable: return Term::variable(variables_[node.slot]);
            case Kind::Counter:
                return node.slot < counters_.size() ? counters_[counters_.size() - 1 - node.slot] : Term::constant(0);
            case Kind::Length: return Term::variable(lists_[node.slot], rangeOfLength(node.slot));
            case Kind::Item:
            case Kind::ItemFromEnd: return itemOf(node.kind, node.slot, std::move(operands[0]));
            case Kind::Choose:
                if (operands[0].range.is(0)) return std::move(operands[2]);
                if (!operands[0].range.has(0)) return std::move(operands[1]);
                term.range = operands[1].range.joinedWith(operands[2].range);
                break;
            default: term.range = calculate(node.kind, operands.front().range, operands.back().range);
        }
        if (term.range.isConstant()) return Term::constant(term.range.low);
        return term;
    }

    void writeCode(const Code& code) {
        code_ = code;
        const std::vector<DescribedLine> lines = describe(outline_, code);
        for (std::size_t index = 0; index < lines.size(); ++index) {
            const DescribedLine& line = lines[index];
            position_ = line.position;
            const Node node = code_[position_++];
            // What ends a block belongs inside it.
            if (node.kind == Kind::Else || node.kind == Kind::End) closeBlock(node.kind, line);
            sheet_.setDepth(line.depth);
            if (node.kind == Kind::Else || node.kind == Kind::End) continue;
            if (isConditionalBreak(line.position)) {
                sheet_.comment(line.text + ": break");
                terms_.jumpIf(readTerm(), true, innermostLoop()->end);
                index += 2;
                continue;
            }
            sheet_.comment(line.text);
            writeStatement(node);
        }
    }

    [[nodiscard]] const Block* innermostLoop() const {
        const auto found =
            std::find_if(open_.rbegin(), open_.rend(), [](const Block& block) { return isLoop(block.kind); });
        return found == open_.rend() ? nullptr : &*found;
    }

    [[nodiscard]] bool isConditionalBreak(std::size_t position) const {
        if (code_[position].kind != Kind::If) return false;
        const std::size_t body = endOfOperands(code_, position);
        return code_[body].kind == Kind::Break && code_[body + 1].kind == Kind::End && innermostLoop() != nullptr;
    }

    void writeStatement(Node node) {
        switch (node.kind) {
            case Kind::Set: return terms_.assign(variables_[node.slot], readTerm());
            case Kind::Store: return writeStore(node.slot);
            case Kind::Append: return push(lists_[node.slot], terms_.valueOf(readTerm()).text);
            case Kind::Resize: return writeResize(lists_[node.slot], readTerm());
            case Kind::If:
                open_.push_back({.kind = Kind::If, .top = sheet_.newLabel("unless")});
                return terms_.jumpIf(readTerm(), false, open_.back().top);
            case Kind::While:
                openLoop({.kind = Kind::While});
                return terms_.jumpIf(readTerm(), false, open_.back().end);
            case Kind::CountBelow:
            case Kind::CountThrough: return openCountedLoop(node.kind);
            case Kind::Break:
                if (const Block* loop = innermostLoop()) sheet_.emit("jmp", {loop->end});
                return;
            case Kind::PrintNumber: return sheet_.emit("print", {terms_.variableOf(readTerm()).text});
            case Kind::PrintText: return writePrintText(readTerm());
            case Kind::Require: return writeRequire(readTerm(), outline_.texts[node.slot]);
            case Kind::Call: {
                const std::string after = sheet_.newLabel("back");
                sheet_.emit("set", {ownVariable(routines_[node.slot], "return"), after});
                sheet_.emit("jmp", {routines_[node.slot]});
                return sheet_.place(after);
            }
            case Kind::Return: return leaveRoutine();
            default: return sheet_.emit("exit", {"0"});
        }
    }

    void leaveRoutine() {
        if (routine_.empty()) return sheet_.emit("exit", {"0"});
        sheet_.emit("jmp", {ownVariable(routine_, "return")});
    }

    void push(const std::string& list, const std::string& value) {
        sheet_.emit("push", {list, value});
        sheet_.remark(fmt::format("a fault here means: {} is full", list));
    }

    void writeStore(std::size_t slot) {
        const Term item = itemOf(Kind::Item, slot, readTerm());
        if (item.isConstant()) return;
        const std::string missing = sheet_.newLabel("skip");
        const Operand place = terms_.reach(item, missing);
        sheet_.emit("set", {place.text, terms_.valueOf(readTerm()).text});
        sheet_.place(missing);
    }

    void writeResize(const std::string& list, const Term& length) {
        const Operand wanted = terms_.valueOf(length);
        const Term settled = Term::variable(wanted.text, length.range);
        if (length.range.low < 0) {
            writeRequire(comparison(Kind::LessOrEqual, Term::constant(0), settled), "a length must not be negative");
        }
        if (length.range.high > 0) {
            const std::string grow = sheet_.newLabel("grow");
            const std::string grown = sheet_.newLabel("grown");
            sheet_.place(grow);
            terms_.jumpIf(comparison(Kind::Less, Term::variable(list), settled), false, grown);
            push(list, "0");
            sheet_.emit("jmp", {grow});
            sheet_.place(grown);
        }
        sheet_.emit("set", {list, wanted.text});
    }

    static Term comparison(Kind kind, const Term& left, const Term& right) {
        const Range range = calculate(kind, left.range, right.range);
        if (range.isConstant()) return Term::constant(range.low);
        return {.kind = kind, .range = range, .operands = {left, right}};
    }

    /// BEAST has no operator that only faults. The report of a modulo by zero shows this line, and so the reason.
    void writeRequire(const Term& condition, std::string_view reason) {
        if (!condition.range.has(0)) return;
        const std::string truth = terms_.variableOf(condition).text;
        sheet_.emit("mod", {sheet_.scratch().text, truth});
        sheet_.remark(fmt::format("a fault here means: {}", reason));
    }

    void writePrintText(const Term& number) {
        const auto printPieces = [&](const std::vector<std::size_t>& pieces) {
            for (const std::size_t piece : pieces) sheet_.emit("prints", {std::to_string(piece)});
        };
        if (number.isConstant() && pieces_.contains(number.value())) return printPieces(pieces_[number.value()]);
        const Operand value = terms_.valueOf(number);
        if (pieces_.empty()) return sheet_.emit("prints", {value.text});

        const Term settled = Term::variable(value.text, number.range);
        writeRequire(comparison(Kind::Less, settled, Term::constant(std::ssize(outline_.texts))), "no such text");
        const std::string done = sheet_.newLabel("printed");
        for (const auto& [text, pieces] : pieces_) {
            if (!number.range.has(static_cast<std::int64_t>(text))) continue;
            const std::string other = sheet_.newLabel("unless");
            terms_.jumpIf(comparison(Kind::Equal, settled, Term::constant(static_cast<std::int64_t>(text))), false,
                          other);
            printPieces(pieces);
            sheet_.emit("jmp", {done});
            sheet_.place(other);
        }
        sheet_.emit("prints", {value.text});
        sheet_.place(done);
    }

    void openLoop(Block loop) {
        loop.top = sheet_.newLabel("loop");
        loop.end = names_.take(loop.top + ".end");
        sheet_.place(loop.top);
        open_.push_back(std::move(loop));
    }

    /// Whether a statement of the kind in `body` may write to the variable or list of that name.
    [[nodiscard]] bool mayChange(std::span<const Node> body, const std::string& name, bool appendingCounts) const {
        return std::ranges::any_of(body, [&](Node node) {
            const bool changesLength = node.kind == Kind::Resize || (node.kind == Kind::Append && appendingCounts);
            return node.kind == Kind::Call || (node.kind == Kind::Set && variables_[node.slot] == name) ||
                   (changesLength && lists_[node.slot] == name);
        });
    }

    void openCountedLoop(Kind kind) {
        const std::size_t start = position_ - 1;
        const std::span<const Node> body = code_.subspan(start, endOfStatement(code_, start) - start);
        const Term first = readTerm();
        const Term limit = readTerm();
        Term step = readTerm();
        if (step.range.high <= 1) step = Term::constant(1);
        if (step.range.low < 1) step = {Kind::Maximum, {1, step.range.high}, {}, {step, Term::constant(1)}};

        const std::string name = counterName(outline_, counters_.size());
        const auto keep = [&](const Term& term, const std::string& purpose) {
            if (term.isConstant() || (term.isLeaf() && !mayChange(body, term.name, true))) return term;
            const std::string& kept = ownVariable(routine_, name + purpose);
            terms_.assign(kept, term);
            return Term::variable(kept, term.range);
        };
        const std::string counter = ownVariable(routine_, name);
        terms_.assign(counter, first);
        const Term keptLimit = keep(limit, ".limit");
        openLoop({.kind = kind, .counter = counter, .step = terms_.valueOf(keep(step, ".step")).text});
        const Kind test = kind == Kind::CountBelow ? Kind::Less : Kind::LessOrEqual;
        terms_.jumpIf(comparison(test, Term::variable(counter), keptLimit), false, open_.back().end);

        counters_.push_back(Term::variable(counter, rangeOfCounter(kind, first.range, limit.range, step.range)));
        if (kind == Kind::CountBelow && limit.kind == Kind::Variable && !mayChange(body, limit.name, false)) {
            counters_.back().indexes = limit.name;
        }
    }

    void closeBlock(Kind closer, const DescribedLine& line) {
        Block& block = open_.back();
        sheet_.setDepth(line.depth + 1);
        if (closer == Kind::Else) {
            block.end = sheet_.newLabel("end");
            sheet_.emit("jmp", {block.end});
        }
        if (isCounted(block.kind)) {
            sheet_.emit("add", {block.counter, block.step});
            counters_.pop_back();
        }
        if (isLoop(block.kind)) sheet_.emit("jmp", {block.top});
        sheet_.setDepth(line.depth);
        sheet_.place(closer == Kind::Else || block.end.empty() ? block.top : block.end);
        sheet_.comment(line.text);
        if (closer == Kind::End) open_.pop_back();
    }

    const Outline& outline_;
    Usage usage_;
    NamePool names_;
    Sheet sheet_{names_};
    TermWriter terms_{sheet_};

    // The assembly names by slot; empty for what is left out.
    std::vector<std::string> variables_;
    std::vector<std::string> lists_;
    std::vector<std::string> routines_;
    std::map<std::pair<std::string, std::string>, std::string> ownNames_;
    std::vector<std::string> ownVariables_;
    std::size_t strings_ = 0;
    /// For each text that is too long for one instruction, the strings that print it.
    std::map<std::size_t, std::vector<std::size_t>> pieces_;

    std::string routine_;  ///< Empty in the main one.
    std::span<const Node> code_;
    std::size_t position_ = 0;
    std::vector<Block> open_;
    std::vector<Term> counters_;
};

}  // namespace

std::string writeAssembly(const Outline& outline, std::span<const std::string> heading, const Defaults& defaults) {
    std::string text;
    for (const std::string& line : heading) text += line.empty() ? "#\n" : fmt::format("# {}\n", printable(line));
    if (!heading.empty()) text += '\n';
    return text + AssemblyWriter(outline).write(defaults);
}

std::vector<std::string> identifiersFor(std::span<const std::string> names) { return NamePool().takeAll(names); }

}  // namespace menagerie::outline
