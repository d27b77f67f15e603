"""What an MES sees and says: the released queue, events from the floor, and progress."""
