#pragma once

#include <cstdint>
#include <deque>
#include <vector>

namespace beast {

/// A genetic algorithm on the bytes of programs, between a queue of candidates and a queue of finalists.
class Pipe {
public:
    struct OutputItem {
        std::vector<unsigned char> data;
        double score;
    };

    explicit Pipe(uint32_t population) : population_(population) {}
    virtual ~Pipe() = default;

    /// The fitness of a candidate, which may be empty: from 0 to 1, and higher is better.
    virtual double evaluate(const std::vector<unsigned char>& candidate) = 0;

    void addInput(const std::vector<unsigned char>& candidate) { inputs_.push_back(candidate); }
    /// Whether `evolve` still lacks inputs.
    bool hasSpace() const { return inputs_.size() < population_; }
    bool hasOutput() const { return !outputs_.empty(); }
    /// These remove the oldest item, or throw `std::underflow_error`.
    std::vector<unsigned char> drawInput();
    OutputItem drawOutput();

    /// The least score of a finalist; 0 at first.
    void setCutOffScore(double score) { cutOffScore_ = score; }
    /// Draws one population from the inputs, breeds 250 generations, and stores the last one's finalists.
    /// Throws `std::underflow_error` if there are too few inputs.
    void evolve();

protected:
    void storeFinalist(const std::vector<unsigned char>& finalist, float score) {
        outputs_.push_back({finalist, static_cast<double>(score)});
    }

private:
    uint32_t population_;
    double cutOffScore_ = 0;
    std::deque<std::vector<unsigned char>> inputs_;
    std::deque<OutputItem> outputs_;
};

}  // namespace beast
