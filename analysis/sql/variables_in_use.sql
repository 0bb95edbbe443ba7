-- The variables (from 0) that are non-zero in at least half of a method's final solutions.
with uses as (
    select label, problem_label, n_var, unnest(variables) as variable
    from runs join solutions using (run_id)
), totals as (
    select label, problem_label, n_var, sum(n_solutions) as solutions from runs group by all
)
select label, problem_label, n_var, variable, count(*) / any_value(solutions) as share
from uses join totals using (label, problem_label, n_var)
group by all
having share >= 0.5
order by all
