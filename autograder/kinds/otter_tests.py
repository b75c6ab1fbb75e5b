"""A question that is marked only by the otter tests that its author wrote in the master."""

from autograder.kinds.base import Kind, QuestionBlock


class OtterTestsQuestion(Kind):
    def accepts(self, block: QuestionBlock) -> bool:
        return block.has_tests and self.declaration is None


KIND = OtterTestsQuestion
