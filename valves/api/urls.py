from rest_framework.routers import SimpleRouter

from valves.api.documents import DocumentViewSet

router = SimpleRouter()
router.register("documents", DocumentViewSet)
urlpatterns = router.urls
