"""temporary"""
import numpy as np, pulp, math
from scipy import sparse
from workbench.core.mip import Model, solve_mip
U=1e5
def maximise(problem, budget, on_solution, *, start=None, gap=0.0, on_bound=None):
    vs = problem.variables(); ix={v.name:i for i,v in enumerate(vs)}
    cs=list(problem.constraints())
    r,c,d=[],[],[]
    for i,k in enumerate(cs):
        for v,a in k.items(): r.append(i);c.append(ix[v.name]);d.append(a)
    cost=np.zeros(len(vs))
    for v,a in problem.objective.items(): cost[ix[v.name]]=-a*U
    f=lambda xs,e: np.array([e if x is None else x for x in xs],float)
    m=Model(cost,sparse.csc_array((d,(r,c)),shape=(len(cs),len(vs))),f([k.getLb() for k in cs],-np.inf),f([k.getUb() for k in cs],np.inf),f([v.lowBound for v in vs],-np.inf),f([v.upBound for v in vs],np.inf),np.array([v.cat=="Integer" for v in vs]))
    def got(x):
        for v,a in zip(vs,x): v.varValue=a
        on_solution()
    s=None if start is None else np.array([start.get(v,0) for v in vs],float)
    return (1-solve_mip(m,budget,got,start=s,options={"mip_rel_gap":gap},on_bound=on_bound and (lambda b:on_bound((1-b)/U))))/U
