-- Median IGD and time of each method on each problem.
select problem_label, n_var, label, count(*) as runs, median(igd) as igd, median(seconds) as seconds
from runs
where status = 'finished'
group by all
order by problem_label, n_var, igd
