"""The default method, which picks for each problem the cheapest algorithm that meets `tol`.

A *route* is one algorithm in one precision, with an estimate of its error. The *ladder* is the list
of routes. A *task* is one problem at one ε.

| File | Job |
|---|---|
| `by_name` | From a caller's `method` and `tol` to `Auto` or a named method |
| `ladder` | `Auto`: the routes, tried from the cheapest |
| `results`, `costs` | The best result so far for each task, and the routes' predicted times |
| `routes`, `refinement` | Direct in double and double-double, Taylor, and iterative refinement |
| `high_precision` | Direct in fixed point and gmpy2, with as many digits as it turns out to need |
| `flat_limit`, `polynomial_limit` | Two ways for those to reach ε = 0 |
| `precise_expansion` | A solved interpolant's coefficients beyond double |
| `leave_one_out` | Leave-one-out errors, by the same routes |
"""
