"""How far a plan can be from the best of all, by the branch and bound of Rao's chapter."""

from dataclasses import MISSING, fields

import numpy as np

from vaxbook_chapters.compare.campaign import Campaign, Run
from vaxbook_chapters.compare.model import Epidemic
from vaxbook_chapters.rao import campaign as periods
from vaxbook_chapters.rao import proof
from vaxbook_chapters.rao.model import Model
from vaxbook_chapters.rao.proof import Proof


def prove(
    campaign: Campaign, objective: str, run: Run, gap: float = 1e-3, seconds: float = 10
) -> Proof:
    """Bound the loss of every plan for one setting, if that setting is one of Rao's model."""
    model = Epidemic.like(campaign.model)
    plain = {field.name: getattr(model, field.name) for field in fields(Model)}
    added = [
        field.name
        for owner in (model, campaign)
        for field in fields(owner)
        if field.name not in (*plain, "period_days") and field.default is not MISSING
        if np.any(getattr(owner, field.name) != field.default)
    ]
    if added:
        loss = float(run.total(objective))
        return Proof(loss, run.doses, loss, obstacle=f"the proof does not cover `{added[0]}`")
    days, count = campaign.period_days, campaign.deliveries
    rest = campaign.horizon_days - count * days
    same = periods.Campaign(float(campaign.weekly_supply), days, count, days_after=rest)
    return proof.prove(Model(**plain), same, objective, run.doses, gap, seconds)
