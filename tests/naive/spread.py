"""What `Distributed` does on Spark, done on a list."""

from trusswork._spark.distributed import Place


class Listed:
    """`watch` is shown the messages of each exchange, by the part that gets them."""

    def __init__(self, values, watch=len):
        self.values, self.parts, self.watch = values, len(values), watch

    def map(self, work, *others):
        together = enumerate(zip(self.values, *(other.values for other in others), strict=True))
        return Listed([work(Place(number, self.parts), *values) for number, values in together], self.watch)

    def send(self, post, parts=None):
        boxes = [[] for _ in range(parts or self.parts)]
        for value in self.values:
            for to, message in post(value):
                boxes[to].append(message)
        self.watch(boxes)
        return Listed(boxes, self.watch)

    def checkpoint(self, work):
        return [work(value) for value in self.values]

    def release(self):
        self.values = None
