#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "script_compiler/numbers.hpp"
#include "script_compiler/scope.hpp"
#include "yazoo/syntax/tree.hpp"

namespace menagerie::script_compiler {

using syntax::Expression;
using syntax::Sentence;
using Sentences = std::span<const Sentence>;

/// A function's code as translated for arguments of one sort.
struct Version {
    std::size_t routine = 0;
    Set parameters;
    Operand result;  ///< To be read straight after the call.
    Formula sign;    ///< The variable that says whether a computed result is a negative zero.
    Formula hasResult = 1;
};

struct Function {
    std::string name;
    Scope scope;
    Sentences body;
    /// Those that calls can share, by the kinds of their arguments.
    std::map<std::string, Version> versions{};
};

/// Turns the sentences of a script into a draft, in the order in which they would first run. Throws a Refusal.
class Translator {
public:
    Translator(const SourceText& source, std::span<const outline::Variable> variables,
               std::span<const outline::List> lists);

    [[nodiscard]] Draft translate(Sentences script);

private:
    /// The workspace, a constructor or a call.
    struct Frame {
        Scope* scope = nullptr;
        Function* function = nullptr;  ///< Of a call.
        Set arguments{};
        std::size_t blocks = 0;  ///< The ifs and loops around the sentence.
        std::vector<std::string> aliases{};
        /// What each `return` gives, and where it leaves a number and its own place in this list.
        std::vector<Operand> returned{};
        Number result{};
        Formula exitTaken{};
    };

    // flow.cpp: sentences. Each of these takes what it translates off the front of `rest`.
    void translateSentences(Sentences& rest);
    void translateSentence(Sentences& rest);
    [[nodiscard]] Block translateBlock(Sentences& rest);
    void translateIf(const Sentence& head, Sentences& rest);
    void translateFor(const Sentence& head, Sentences& rest);
    [[nodiscard]] Block translateLoopBody(Sentences& rest);
    void emitLoop(Block test, const Formula& condition, Block body);
    void translateDelete(const Expression& target);

    // operands.cpp: expressions.
    [[nodiscard]] Operand operandOf(const Expression& expression);
    [[nodiscard]] Operand evaluate(const Expression& expression);
    [[nodiscard]] Operand lookUp(const std::string& name);
    [[nodiscard]] Operand step(const Expression& path);
    [[nodiscard]] Formula indexOf(const Expression& expression);
    [[nodiscard]] std::pair<Formula, Formula> boundsOf(const Expression& path);
    [[nodiscard]] std::pair<Number, Number> sidesOf(const Expression& binary);
    [[nodiscard]] Formula conditionOf(const Expression& expression);
    [[nodiscard]] Set setOf(const Expression& braces);
    /// Whether evaluating it may change a variable of the script.
    [[nodiscard]] bool hasEffects(const Expression* expression);

    // definitions.cpp: the define family.
    [[nodiscard]] Operand translateAssignment(const Expression& binary);
    [[nodiscard]] bool translateAppend(const Expression& binary);
    [[nodiscard]] Operand translateDefinition(const Expression& binary);
    [[nodiscard]] Operand translateDefineEquate(const Expression& binary);
    [[nodiscard]] Operand translateAlias(const Expression& binary);
    [[nodiscard]] NumberType typeNamedBy(const Expression& expression);
    [[nodiscard]] Operand defineAs(const Expression& target, NumberType type);
    [[nodiscard]] Operand defineNumber(const std::string& name, NumberType type, bool isSetFirst);
    [[nodiscard]] Array defineArray(const std::string& name, NumberType type, const std::vector<Formula>& sizes,
                                    const Operand* existing, bool isSet);
    [[nodiscard]] Operand defineCopy(const Expression& target, const Operand& source);
    /// If this is the first use of an input and the source is constant, that becomes its default.
    [[nodiscard]] bool takeAsDefault(const std::string& name, const Operand& source);
    [[nodiscard]] Role roleOf(const std::string& name) const;
    [[nodiscard]] bool runsOnce() const { return frame_->function == nullptr && frame_->blocks == 0; }

    // calls.cpp: functions.
    [[nodiscard]] Operand defineFunction(const Expression& target, const Expression& braces);
    [[nodiscard]] Operand translateCall(const Expression& call, bool isValueUsed);
    [[nodiscard]] Operand callFunction(Function& function, const Set& arguments, bool isValueUsed);
    [[nodiscard]] const Version* sharedVersion(Function& function, const Set& arguments);
    [[nodiscard]] Version translateBody(Function& function, const Set& parameters);
    void translateReturn(const Expression* value);
    [[nodiscard]] Operand resultOf(const Frame& frame) const;

    Builder builder_;
    bool hasGivenPorts_;
    Scope workspace_;
    Frame* frame_ = nullptr;
    std::deque<Function> functions_;
    std::vector<const Function*> running_;
    std::set<std::string> hiddenLibraryNames_;
    std::vector<Operand> thats_;
    std::set<std::string> unusedInputs_;
    std::unordered_map<const Expression*, bool> effects_;
};

}  // namespace menagerie::script_compiler
