"""A whole block of the config's `datasets`."""

from netform.descriptives.settings import Describe
from netform.reading.settings import Dataset


class DescribedDataset(Dataset):
    """How the dataset is read, and also how it is described, which the reader knows nothing of."""

    describe: Describe = Describe()
