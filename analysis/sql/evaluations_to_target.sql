-- How many runs come within twice the best IGD on their problem, and after how many evaluations.
with targets as (
    select run_id, 2 * min(igd) over (partition by problem_label, n_obj, n_var) as target from runs
), arrivals as (
    select run_id, min(evaluations) filter (igd <= target) as arrival
    from history join targets using (run_id)
    group by run_id
)
select problem_label, n_var, label, count(arrival) as arrived, median(arrival) as evaluations
from runs join arrivals using (run_id)
group by all
order by all
